/** Jump List: rules that are collected to be jumped through together. */
import * as vscode from "vscode";
import { type Adapter, command } from "../adapter";
import { fileAndLine, goToSource } from "../places";
import type { Rule } from "../protocol";
import { onClick, Row, View } from "./rows";

export class JumpListView extends View<Rule> {
  private rules: Rule[] = [];

  constructor(adapter: Adapter) {
    super(adapter, "jumpList");
  }

  register(): vscode.Disposable[] {
    return [
      this.view,
      this.adapter.onDidRead(() => this.replace([])), // the rules' ids are new
      command("addToJumpList", async () => {
        this.replace([...this.rules, ...(await this.adapter.rulesInEditor())]);
        await this.focus(true);
      }),
      command("removeFromJumpList", (row: Row<Rule>) => this.replace(this.rules.filter((rule) => rule !== row.value))),
      command("clearJumpList", () => this.replace([])),
      command("jumpList", async () => {
        if (this.rules.length === 0) {
          throw new Error("The jump list is empty. Right-click a rule to add it.");
        }
        await this.adapter.ask("asp/jump", { rules: this.rules.map((rule) => rule.id) });
        this.replace([]);
      }),
    ];
  }

  private replace(rules: Rule[]): void {
    this.rules = [...new Map(rules.map((rule) => [rule.id, rule])).values()];
    void vscode.commands.executeCommand("setContext", "dap-asp.hasJumpList", this.rules.length > 0);
    this.refresh();
  }

  protected rows(): Promise<Row<Rule>[]> {
    const row = (rule: Rule) =>
      new Row(rule.text, { description: fileAndLine(rule), command: onClick(() => goToSource(rule)) }, rule);
    return Promise.resolve(this.rules.map(row));
  }
}
