/** Suspects and repairs: follows the adapter's search for them, and offers the repairs as quick fixes. */
import { setTimeout as sleep } from "node:timers/promises";
import * as vscode from "vscode";
import { type Adapter, TYPE } from "./adapter";
import { goToSource, isIn, rangeOf, uriOf } from "./places";
import type { Findings, Repair } from "./protocol";

const POLL_MS = 500;

function editOf(repair: Repair): vscode.WorkspaceEdit {
  const edit = new vscode.WorkspaceEdit();
  repair.edits.forEach((one) => edit.replace(uriOf(one), rangeOf(one), one.text));
  return edit;
}

/** A file can change on disk while it is closed, and then the editor says nothing. */
async function fitsItsFiles(repair: Repair): Promise<boolean> {
  for (const original of repair.originals) {
    const document = await vscode.workspace.openTextDocument(uriOf(original));
    if (document.getText(rangeOf(original)).replaceAll("\r\n", "\n") !== original.text) {
      return false;
    }
  }
  return true;
}

const EDITED_SINCE = "The file has been edited since this repair was found. Run it again for a new one.";

export async function writeRepair(repair: Repair): Promise<void> {
  if (!(await fitsItsFiles(repair))) {
    throw new Error(EDITED_SINCE);
  }
  await goToSource(repair);
  await vscode.workspace.applyEdit(editOf(repair));
  await Promise.all(repair.edits.map((edit) => vscode.workspace.save(uriOf(edit))));
}

export function percent(probability: number): string {
  return probability < 0.01 ? "under 1%" : `${Math.min(Math.round(100 * probability), 99)}%`;
}

function titleOf({ change, confirmed }: Repair): string {
  return `Repair by ${change} (${confirmed})`;
}

export class Diagnosis implements vscode.CodeActionProvider {
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly marks = vscode.languages.createDiagnosticCollection("dap-asp repairs");
  /** They outlast the session, until one of their files is edited. */
  private repairs: Repair[] = [];
  private round = 0;
  findings?: Findings;
  readonly onDidChange = this.changed.event;

  constructor(private readonly adapter: Adapter) {}

  register(): vscode.Disposable[] {
    const kinds = { providedCodeActionKinds: [vscode.CodeActionKind.QuickFix] };
    return [
      this.marks,
      vscode.languages.registerCodeActionsProvider([TYPE, "python"], this, kinds),
      this.adapter.onDidRead(() => {
        this.round++;
        this.take(undefined);
      }),
      vscode.workspace.onDidOpenTextDocument(() => this.dropOutdated()),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (contentChanges.length > 0 && this.repairs.length > 0) {
          this.offer(this.repairs.filter((repair) => !repair.edits.some((edit) => isIn(edit, document))));
        }
      }),
    ];
  }

  /** Returns with the first findings, and goes on asking while the search runs. */
  async start(cancel = false): Promise<void> {
    const round = ++this.round;
    this.take(await this.adapter.ask("asp/diagnosis", { cancel }));
    void this.follow(round).catch(() => {}); // the session has ended
  }

  /** Rows that moved at every find would be hard to click, so only the first repair and the end are shown. */
  private async follow(round: number): Promise<void> {
    while (this.findings?.searching && round === this.round) {
      await sleep(POLL_MS);
      const found = await this.adapter.ask("asp/diagnosis", {});
      const isFirstRepair = found.repairs.length > 0 && this.findings?.repairs.length === 0;
      if (round === this.round && (!found.searching || isFirstRepair)) {
        this.take(found);
      }
    }
  }

  private take(findings: Findings | undefined): void {
    this.findings = findings;
    const fits = (repair: Repair) => !repair.edits.some((edit) => this.adapter.isEdited(uriOf(edit)));
    this.offer(findings?.repairs.filter(fits) ?? []);
    this.changed.fire();
  }

  private offer(repairs: Repair[]): void {
    this.repairs = repairs;
    const mark = (repair: Repair): [vscode.Uri, vscode.Diagnostic[]] => {
      const diagnostic = new vscode.Diagnostic(rangeOf(repair), titleOf(repair), vscode.DiagnosticSeverity.Information);
      return [uriOf(repair), [Object.assign(diagnostic, { source: "dap-asp" })]];
    };
    this.marks.clear();
    this.marks.set(repairs.map(mark));
  }

  private async dropOutdated(): Promise<void> {
    const repairs = this.repairs;
    const fits = await Promise.all(repairs.map((repair) => fitsItsFiles(repair).catch(() => false)));
    if (repairs === this.repairs && fits.includes(false)) {
      this.offer(repairs.filter((_, index) => fits[index]));
    }
  }

  async provideCodeActions(document: vscode.TextDocument, range: vscode.Range): Promise<vscode.CodeAction[]> {
    await this.dropOutdated();
    const isHere = (repair: Repair) => repair.line <= range.end.line + 1 && range.start.line < repair.endLine;
    return this.repairs
      .filter((repair) => isIn(repair, document) && isHere(repair))
      .map((repair) =>
        Object.assign(new vscode.CodeAction(titleOf(repair), vscode.CodeActionKind.QuickFix), { edit: editOf(repair) }),
      );
  }

  /** As the console's `repairs apply`: the files are saved, and read again. */
  async apply(repair: Repair): Promise<void> {
    if (repair.edits.some((edit) => this.adapter.isEdited(uriOf(edit)))) {
      throw new Error(EDITED_SINCE);
    }
    await writeRepair(repair);
    await this.adapter.ask("restart", {});
  }

  /** The answer joins the expectation. False if the user gave none. */
  async askUser(): Promise<boolean> {
    const { atom } = await this.adapter.ask("asp/question", {});
    if (atom === null) {
      throw new Error("No question can tell these suspects apart. Step through them, or try the program without one.");
    }
    const title = `Should ${atom} be true in the answer set that you have in mind?`;
    const answer = await vscode.window.showQuickPick(["Yes", "No"], { title, ignoreFocusOut: true });
    if (answer) {
      await this.adapter.ask("evaluate", { expression: `ask ${answer.toLowerCase()}`, context: "repl" });
    }
    return answer !== undefined;
  }
}
