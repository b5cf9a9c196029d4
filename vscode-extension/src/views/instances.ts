/** Active Instances: those of the rule under the cursor. */
import * as vscode from "vscode";
import { type Adapter, command, withoutIcons } from "../adapter";
import { fileAndLine } from "../places";
import type { Instance, Rule } from "../protocol";
import type { AssignmentView } from "./assignment";
import { earlierState, icon, moreRow, onClick, PAGE, Row, View } from "./rows";

export class InstancesView extends View<Instance> {
  private rule?: Rule;
  private filter = "";
  private shown = PAGE;

  constructor(
    adapter: Adapter,
    private readonly assignment: AssignmentView,
  ) {
    super(adapter, "instances", { canSelectMany: true });
  }

  register(): vscode.Disposable[] {
    const idOf = (row: Row<Instance>) => row.value?.id ?? -1;
    return [
      this.view,
      this.adapter.onDidChange(() => this.refresh()),
      this.adapter.onDidRead(() => this.follow(undefined)),
      vscode.window.onDidChangeTextEditorSelection(() => this.adapter.session && this.refresh()),
      vscode.window.onDidChangeActiveTextEditor(() => this.adapter.session && this.refresh()),
      command("filter", () => this.askForFilter()),
      command("stepRule", () => this.stepRule()),
      command("stepInstance", (row: Row<Instance>) => this.adapter.ask("asp/step", { instance: idOf(row) })),
      command("chooseValues", (row: Row<Instance>) => this.assignment.choose(idOf(row))),
      command("jumpInstances", (row: Row<Instance>, selected?: Row<Instance>[]) =>
        this.adapter.ask("asp/jump", {
          rules: [],
          instances: (selected ?? [row]).filter((one) => one.value).map(idOf),
        }),
      ),
      command("jumpListed", () =>
        this.adapter.ask("asp/jump", { rules: this.rule ? [this.rule.id] : [], filter: this.filter }),
      ),
    ];
  }

  private follow(rule: Rule | undefined): void {
    if (rule?.id !== this.rule?.id) {
      [this.filter, this.shown] = ["", PAGE];
    }
    this.rule = rule;
  }

  private async askForFilter(): Promise<void> {
    const prompt = "A clingo body over the rule's variables and the true atoms. Leave it empty for all instances.";
    const filter = await vscode.window.showInputBox({ prompt, placeHolder: "X = 1, Y > 2", value: this.filter });
    [this.filter, this.shown] = [filter ?? this.filter, PAGE];
    this.refresh();
  }

  /** One instance is applied at once. Among several, the user picks. */
  private async stepRule(): Promise<void> {
    const [rule] = await this.adapter.rulesInEditor();
    const filter = rule.id === this.rule?.id ? this.filter : "";
    const { instances } = await this.adapter.ask("asp/instances", { rule: rule.id, filter, count: 10 * PAGE });
    const items = instances
      .filter((one) => one.applicable)
      .map((one) => ({ label: withoutIcons(one.text), id: one.id }));
    if (items.length === 0) {
      await this.adapter.ask("goto", { threadId: 1, targetId: rule.id + 1 }); // refused, with the reason
    }
    const item =
      items.length > 1 ? await vscode.window.showQuickPick(items, { title: "The instance to apply" }) : items[0];
    if (item) {
      await this.adapter.ask("asp/step", { instance: item.id });
    }
  }

  protected async rows(): Promise<Row<Instance>[]> {
    const editor = vscode.window.activeTextEditor;
    const [underCursor] =
      editor && this.adapter.knows(editor.document) ? await this.adapter.selectedRules(editor, 2) : [];
    this.follow(underCursor ?? this.rule);
    if (!this.rule) {
      this.say("Put the cursor in a rule to see its active instances.");
      return [];
    }
    this.view.description = fileAndLine(this.rule);
    const { frameId } = this.adapter;
    const [{ instances, total }, arrow, earlier] = await Promise.all([
      this.adapter.ask("asp/instances", { rule: this.rule.id, filter: this.filter, count: this.shown, frameId }),
      this.adapter.ask("asp/arrow", { frameId }),
      earlierState<Instance>(this.adapter),
    ]);
    const number = total === 0 ? "No active instance" : `${total.toLocaleString("en")} active`;
    this.say(this.filter ? `${number} with ${this.filter}` : total === 0 ? `${number}.` : undefined);
    const rows = instances.map((instance) => this.row(instance, instance.id === arrow.instance, !earlier));
    const showMore = () => {
      this.shown += PAGE;
      this.refresh();
    };
    const more = moreRow<Instance>(`Show more (${(total - rows.length).toLocaleString("en")} left)`, showMore);
    return [...(earlier ? [earlier] : []), ...rows, ...(total > rows.length ? [more] : [])];
  }

  private row(instance: Instance, isProposed: boolean, isCurrent: boolean): Row<Instance> {
    const values = Object.entries(instance.bindings).map(([name, value]) => `${name} = ${value}`);
    const remark = instance.assumes ? "assumes an atom" : instance.applicable ? "" : "cannot be applied";
    const fields: Partial<Row<Instance>> = {
      id: String(instance.id),
      description: remark,
      tooltip: [instance.text, values.join(", "), remark].filter(Boolean).join("\n"),
      iconPath: !instance.applicable
        ? icon("circle-slash", "editorError.foreground")
        : isProposed
          ? icon("debug-stackframe", "debugIcon.breakpointCurrentStackframeForeground")
          : icon(instance.assumes ? "question" : "circle-small"),
      contextValue: instance.applicable && isCurrent ? "applicable" : undefined,
      command: isCurrent ? onClick(() => this.assignment.choose(instance.id)) : undefined,
    };
    return new Row(instance.text, fields, instance);
  }
}
