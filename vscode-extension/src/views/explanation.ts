/** Explanation: the answer to the last question. Where there is no answer set, suspects and repairs come first. */
import { setTimeout as sleep } from "node:timers/promises";
import * as vscode from "vscode";
import { type Adapter, command, TYPE } from "../adapter";
import type { Diagnosis } from "../diagnosis";
import { atomAt, type VariableContext } from "../editor";
import { fileAndLine, goToSource, hasPlace } from "../places";
import type { Entry, Question, Repair } from "../protocol";
import { findingRows } from "./findings";
import { icon, onClick, Row, View } from "./rows";

const PANES_FIRST_MS = 300; // the adapter answers in turn, and a conflict may take a while
const { Collapsed, Expanded, None } = vscode.TreeItemCollapsibleState;

export class ExplanationView extends View<Repair> {
  private answer?: Row<Repair>;
  private isConflict = false;
  /** What the answer is to, and the state in which that was asked. */
  private asked?: { question: Question; frameId?: number };
  private isOutdated = false;
  private isEdited = false;
  private made = 0;

  constructor(
    adapter: Adapter,
    private readonly diagnosis: Diagnosis,
    private readonly profileOfFile: () => Promise<Entry>,
  ) {
    super(adapter, "explanation");
  }

  register(): vscode.Disposable[] {
    const aboutRule = async (question: "why" | "whynot" | "without") =>
      this.ask({ question, rule: (await this.adapter.rulesInEditor())[0].id });
    return [
      this.view,
      this.adapter.onDidRead(() => this.show(undefined)),
      this.adapter.onDidChange(() => this.markIfOutdated()),
      vscode.workspace.onDidChangeTextDocument((change) => this.markIfEdited(change)),
      this.adapter.onDidRaise(() => this.explainStop().catch(() => {})), // it has moved on
      this.diagnosis.onDidChange(() => this.isConflict && this.refresh()),
      command("profile", () =>
        this.adapter.session ? this.ask({ question: "profile" }) : this.showResult(this.profileOfFile()),
      ),
      command("applyRepair", (row: Row<Repair>) => row.value && this.diagnosis.apply(row.value)),
      command("why", (context?: VariableContext) => this.askAboutAtom("why", context)),
      command("whyNot", (context?: VariableContext) => this.askAboutAtom("whynot", context)),
      command("whyRule", () => aboutRule("why")),
      command("whyNotRule", () => aboutRule("whynot")),
      command("tryWithout", () => aboutRule("without")),
      command("conflict", () => this.explainSymptom()),
    ];
  }

  /** An atom that still has variables is offered for editing. */
  private async askAboutAtom(question: "why" | "whynot", context?: VariableContext): Promise<void> {
    const { ground, written } = await atomAt(this.adapter, context);
    const atom =
      ground ??
      (await vscode.window.showInputBox({ prompt: "The atom, with values for its variables", value: written }));
    if (atom) {
      await this.ask({ question, atom });
    }
  }

  explainSymptom(): Promise<void> {
    return this.ask({ question: "conflict" });
  }

  private async explainStop(): Promise<void> {
    await sleep(PANES_FIRST_MS);
    const { exceptionId } = await this.adapter.ask("exceptionInfo", { threadId: 1 });
    if (exceptionId !== "Unfounded set") {
      await this.ask({ question: "conflict" }, true);
    }
  }

  private async ask(question: Question, preserveFocus = false): Promise<void> {
    const isConflict = question.question === "conflict";
    const { frameId } = this.adapter;
    const { entry } = await this.adapter.ask("asp/explain", { ...question, frameId });
    if (isConflict) {
      await this.diagnosis.start();
    }
    this.show(entry, isConflict);
    this.asked = ["profile", "without"].includes(question.question) ? undefined : { question, frameId };
    this.markIfOutdated();
    await this.focus(preserveFocus);
  }

  private markIfOutdated(): void {
    const { frameId } = this.adapter;
    const isOutdated = this.asked !== undefined && frameId !== undefined && frameId !== this.asked.frameId;
    if (isOutdated !== this.isOutdated) {
      this.isOutdated = isOutdated;
      this.refresh();
    }
  }

  private markIfEdited({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    if (this.answer && !this.isEdited && document.languageId === TYPE && contentChanges.length > 0) {
      this.isEdited = true;
      this.refresh();
    }
  }

  private signs(): Row<Repair>[] {
    if (this.isEdited) {
      const iconPath = icon("history", "editorWarning.foreground");
      return [new Row("This answer is from before your last edit", { iconPath })];
    }
    return this.asked && this.isOutdated ? [this.outdatedRow(this.asked.question)] : [];
  }

  private outdatedRow(question: Question): Row<Repair> {
    return new Row("This answer is about another state", {
      description: "click to ask again",
      iconPath: icon("history", "editorWarning.foreground"),
      command: onClick(() => this.ask(question)),
    });
  }

  /** Shows what a command has found without a session. Undefined means that the user has cancelled it. */
  async showResult(result: Promise<Entry | undefined>): Promise<void> {
    const entry = await result;
    if (entry) {
      this.show(entry);
      await this.focus();
    }
  }

  private show(answer: Entry | undefined, isConflict = false): void {
    this.answer = answer && this.row(answer);
    [this.isConflict, this.asked, this.isOutdated, this.isEdited] = [isConflict, undefined, false, false];
    void vscode.commands.executeCommand("setContext", "dap-asp.hasResult", !!answer && !this.adapter.session);
    this.refresh();
  }

  protected override get hasRows(): boolean {
    return this.answer !== undefined;
  }

  protected rows(): Promise<Row<Repair>[]> {
    const narrow = async () => (await this.diagnosis.askUser()) && this.ask({ question: "conflict" });
    const findings = this.isConflict ? findingRows(this.diagnosis, narrow) : [];
    return Promise.resolve(this.answer ? [...this.signs(), ...findings, this.answer] : []);
  }

  /** Its children are made once, so that they keep their ids and their folding when the findings change. */
  private row(entry: Entry): Row<Repair> {
    let rows: Row<Repair>[] | undefined;
    const unfolded = async () =>
      entry.reference ? (await this.adapter.ask("asp/expand", { reference: entry.reference })).entries : entry.children;
    return new Row(entry.text, {
      id: String(this.made++), // so that a new answer does not inherit the folding of the last
      description: hasPlace(entry) && fileAndLine(entry),
      iconPath: entry.hint ? icon("lightbulb", "editorLightBulb.foreground") : undefined,
      collapsibleState: entry.reference ? Collapsed : entry.children.length ? Expanded : None,
      command: hasPlace(entry) ? onClick(() => goToSource(entry)) : undefined,
      children: async () => (rows ??= (await unfolded()).map((child) => this.row(child))),
    });
  }
}
