/** Computation: the tree of states. The current branch is a list, and the others fold out of it. */
import * as vscode from "vscode";
import { type Adapter, command, fileAndLine, hasPlace } from "../adapter";
import type { TreeNode } from "../protocol";
import { icon, moreRow, onClick, PAGE, Row, View } from "./rows";

const { Collapsed, None } = vscode.TreeItemCollapsibleState;
const FILTERS = { "Saved computation": ["json"] };

export class ComputationView extends View<TreeNode> {
  /** How many pages more than at first are shown of each branch. */
  private readonly opened = new Map<number, number>();
  private current?: number;

  constructor(adapter: Adapter) {
    super(adapter, "computation");
  }

  register(): vscode.Disposable[] {
    const defaultUri = () =>
      vscode.Uri.joinPath(vscode.Uri.file(this.adapter.session?.configuration.cwd as string), "computation.json");
    return [
      this.view,
      this.adapter.onDidChange(() => this.refresh()),
      this.adapter.onDidRead(() => this.opened.clear()),
      command("save", async () => {
        const uri = await vscode.window.showSaveDialog({ defaultUri: defaultUri(), filters: FILTERS });
        return uri && this.adapter.ask("asp/save", { path: uri.fsPath });
      }),
      command("resume", async () => {
        const [uri] = (await vscode.window.showOpenDialog({ defaultUri: defaultUri(), filters: FILTERS })) ?? [];
        return uri && this.adapter.ask("asp/resume", { path: uri.fsPath });
      }),
    ];
  }

  protected async rows(): Promise<Row<TreeNode>[]> {
    const { depth } = await this.adapter.ask("asp/tree", { node: 0, count: 1 });
    const rows = await this.branch(0, depth);
    const current = rows.find((row) => row.value?.current);
    if (current && current.value?.node !== this.current) {
      this.current = current.value?.node;
      setTimeout(
        () => this.view.visible && void this.view.reveal(current, { select: true }).then(undefined, () => {}),
        50,
      );
    }
    return rows;
  }

  /** The moves of a branch that are near the given depth. */
  private async branch(first: number, depth: number): Promise<Row<TreeNode>[]> {
    const reach = PAGE * (1 + (this.opened.get(first) ?? 0));
    const start = Math.max(0, depth - reach);
    const { nodes, total } = await this.adapter.ask("asp/tree", { node: first, start, count: depth - start + reach });
    const more = (count: number, which: string) => {
      const open = () => {
        this.opened.set(first, reach / PAGE);
        this.refresh();
      };
      return count > 0 ? [moreRow<TreeNode>(`${count.toLocaleString("en")} ${which} moves`, open)] : [];
    };
    const rows = nodes.flatMap((node) => [this.row(node), ...node.branches.map((branch) => this.fork(branch))]);
    return [...more(start, "earlier"), ...rows, ...more(total - start - nodes.length, "later")];
  }

  private fork(first: number): Row<TreeNode> {
    return new Row("another branch", {
      id: `branch ${first}`,
      iconPath: icon("git-branch", "disabledForeground"),
      collapsibleState: Collapsed,
      children: () => this.branch(first, 0),
    });
  }

  private row(node: TreeNode): Row<TreeNode> {
    const color = node.failed ? "editorError.foreground" : node.onPath ? "editorInfo.foreground" : "disabledForeground";
    const shape = node.current
      ? "debug-stackframe"
      : node.failedHere
        ? "error"
        : node.onPath
          ? "circle-filled"
          : "circle";
    const [move = "", ...what] = node.label.split(": ");
    const failure = node.failedHere ? (node.node === 0 ? "no answer set" : "failed here") : "";
    const fields: Partial<Row<TreeNode>> = {
      id: String(node.node),
      description: what.join(": "),
      tooltip: [node.label, hasPlace(node) && fileAndLine(node), node.failed && "No answer set extends this state."]
        .filter(Boolean)
        .join("\n"),
      iconPath: icon(shape, color),
      collapsibleState: None,
      command: onClick(() => this.adapter.ask("asp/goto", { node: node.node })),
    };
    return new Row([move, failure, node.current && "current"].filter(Boolean).join(" · "), fields, node);
  }
}
