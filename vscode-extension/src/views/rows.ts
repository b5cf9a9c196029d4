/** What the tree views share. */
import * as vscode from "vscode";
import { type Adapter, messageOf, withoutLinks } from "../adapter";

export const PAGE = 100;

export class Row<T = unknown> extends vscode.TreeItem {
  children?: () => Promise<Row<T>[]>;
  parent?: Row<T>;

  constructor(
    label: string,
    fields: Partial<Row<T>> = {},
    readonly value?: T,
  ) {
    super(label);
    Object.assign(this, { tooltip: label, ...fields });
  }
}

export function icon(name: string, color?: string): vscode.ThemeIcon {
  return new vscode.ThemeIcon(name, color ? new vscode.ThemeColor(color) : undefined);
}

/** A row's action. Its function stays in the extension host, so it needs no command of its own. */
export function onClick(action: () => unknown): vscode.Command {
  return { title: "", command: "dap-asp.runRow", arguments: [action] };
}

export function moreRow<T>(label: string, action: () => unknown): Row<T> {
  return new Row<T>(label, { iconPath: icon("ellipsis"), command: onClick(action) });
}

/** If an earlier frame is selected, returns a row that says so and leads there. */
export async function earlierState<T>(adapter: Adapter): Promise<Row<T> | undefined> {
  const { node, current } = await adapter.ask("asp/glance", { frameId: adapter.frameId });
  const fields = {
    id: "earlier",
    description: "click to step on from there",
    iconPath: icon("history"),
    command: onClick(() => adapter.ask("asp/goto", { node })),
  };
  return current ? undefined : new Row<T>("An earlier state is selected", fields);
}

/** A view that asks the adapter for its rows, but only while it is visible. */
export abstract class View<T> implements vscode.TreeDataProvider<Row<T>> {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChangeTreeData = this.changed.event;
  protected readonly view: vscode.TreeView<Row<T>>;

  constructor(
    protected readonly adapter: Adapter,
    protected readonly id: string,
    options: Partial<vscode.TreeViewOptions<Row<T>>> = {},
  ) {
    this.view = vscode.window.createTreeView(`dap-asp.${id}`, { ...options, treeDataProvider: this });
  }

  protected abstract rows(): Promise<Row<T>[]>;

  abstract register(): vscode.Disposable[];

  protected refresh(): void {
    this.changed.fire();
  }

  protected async focus(preserveFocus = false): Promise<void> {
    await vscode.commands.executeCommand(`dap-asp.${this.id}.focus`, { preserveFocus });
  }

  protected say(message: string | undefined): void {
    this.view.message = message ? withoutLinks(message) : undefined;
  }

  protected get hasRows(): boolean {
    return this.adapter.session !== undefined;
  }

  getTreeItem(row: Row<T>): vscode.TreeItem {
    return row;
  }

  getParent(row: Row<T>): Row<T> | undefined {
    return row.parent;
  }

  async getChildren(parent?: Row<T>): Promise<Row<T>[]> {
    try {
      if (!parent) {
        this.say(undefined);
      }
      const rows = !this.hasRows ? [] : parent ? ((await parent.children?.()) ?? []) : await this.rows();
      return rows.map((row) => Object.assign(row, { parent }));
    } catch (error) {
      this.say(messageOf(error));
      return [];
    }
  }
}
