/** Explanation: the answer to the last why, why not, or why no answer set. */
import * as vscode from "vscode";
import { type Adapter, command, fileAndLine, hasPlace, rangeOf } from "../adapter";
import { expressionAt } from "../editor";
import type { Entry, Place, Question } from "../protocol";
import { icon, onClick, Row, View } from "./rows";

const { Collapsed, Expanded, None } = vscode.TreeItemCollapsibleState;

/** What a menu of the Variables pane passes to a command. */
interface VariableContext {
  variable?: { evaluateName?: string };
}

export async function goToSource(place: Place): Promise<void> {
  const uri = vscode.Uri.file(place.path);
  const viewColumn = vscode.window.visibleTextEditors[0]?.viewColumn;
  await vscode.window.showTextDocument(uri, { selection: rangeOf(place), preserveFocus: true, viewColumn });
}

export class ExplanationView extends View<Entry> {
  private answer?: Entry;
  private made = 0;

  constructor(adapter: Adapter) {
    super(adapter, "explanation");
  }

  register(): vscode.Disposable[] {
    const aboutRule = async (question: "why" | "whynot") =>
      this.ask({ question, rule: (await this.adapter.rulesInEditor())[0].id });
    return [
      this.view,
      this.adapter.onDidRead(() => this.show(undefined)),
      command("why", (context?: VariableContext) => this.askAboutAtom("why", context)),
      command("whyNot", (context?: VariableContext) => this.askAboutAtom("whynot", context)),
      command("whyRule", () => aboutRule("why")),
      command("whyNotRule", () => aboutRule("whynot")),
      command("conflict", () => this.ask({ question: "conflict" })),
    ];
  }

  /** An atom that still has variables is offered for editing. */
  private async askAboutAtom(question: "why" | "whynot", context?: VariableContext): Promise<void> {
    const editor = vscode.window.activeTextEditor;
    const isInEditor = !context?.variable && editor && this.adapter.knows(editor.document);
    const found = isInEditor ? await expressionAt(this.adapter, editor.document, editor.selection.active) : {};
    const atom =
      context?.variable?.evaluateName ??
      found.ground ??
      (await vscode.window.showInputBox({
        prompt: "The atom, with values for its variables",
        value: found.expression,
      }));
    if (atom) {
      await this.ask({ question, atom });
    }
  }

  private async ask(question: Question): Promise<void> {
    this.show((await this.adapter.ask("asp/explain", { ...question, frameId: this.adapter.frameId })).entry);
    await this.focus();
  }

  private show(answer: Entry | undefined): void {
    [this.answer, this.view.message] = [answer, undefined];
    this.refresh();
  }

  protected rows(): Promise<Row<Entry>[]> {
    return Promise.resolve(this.answer ? [this.row(this.answer)] : []);
  }

  private row(entry: Entry): Row<Entry> {
    return new Row(entry.text, {
      id: String(this.made++), // so that a new answer does not inherit the folding of the last
      description: hasPlace(entry) && fileAndLine(entry),
      iconPath: entry.hint ? icon("lightbulb", "editorLightBulb.foreground") : undefined,
      collapsibleState: entry.reference ? Collapsed : entry.children.length ? Expanded : None,
      command: hasPlace(entry) ? onClick(() => goToSource(entry)) : undefined,
      children: async () => {
        const { reference, children } = entry;
        const entries = reference ? (await this.adapter.ask("asp/expand", { reference })).entries : children;
        return entries.map((child) => this.row(child));
      },
    });
  }
}
