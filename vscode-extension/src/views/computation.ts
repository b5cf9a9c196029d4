/** Computation: the tree of states. A branch is a list of its choices, and other branches and forced moves fold out. */
import { dirname, join } from "node:path";
import * as vscode from "vscode";
import { type Adapter, command, withoutIcons } from "../adapter";
import { activeFile, type Launcher } from "../launching";
import { fileAndLine, hasPlace } from "../places";
import type { Fork, TreeNode } from "../protocol";
import { icon, moreRow, onClick, Row, View } from "./rows";

const { Collapsed, None } = vscode.TreeItemCollapsibleState;
const FILTERS = { "Saved computation": ["json"] };
const PAGE = 300;
const MOST_ANSWERS = 30;

function isDull(node: TreeNode): boolean {
  return node.forced && !node.current && !node.failedHere && node.branches.length === 0;
}

/** Runs of dull moves, and every other move alone. */
function runsOf(nodes: TreeNode[]): [TreeNode, ...TreeNode[]][] {
  const runs: [TreeNode, ...TreeNode[]][] = [];
  for (const node of nodes) {
    const last = runs.at(-1);
    if (last && isDull(last[0]) && isDull(node)) {
      last.push(node);
    } else {
      runs.push([node]);
    }
  }
  return runs;
}

function iconOf(node: TreeNode): vscode.ThemeIcon {
  if (node.current) {
    return icon("debug-stackframe", "debugIcon.breakpointCurrentStackframeForeground");
  }
  if (node.failedHere) {
    return icon("warning", "editorWarning.foreground");
  }
  const shape = node.node === 0 ? "home" : node.forced ? "arrow-small-down" : "checklist";
  return icon(shape, node.onPath ? undefined : "disabledForeground");
}

export class ComputationView extends View<TreeNode> {
  /** How many pages more than at first are shown of each branch. */
  private readonly opened = new Map<number, number>();
  private trunk = Promise.resolve<Row<TreeNode>[]>([]);
  private revealed?: number;
  private isStale = false;
  private isUpdating = false;

  constructor(
    adapter: Adapter,
    private readonly launcher: Launcher,
  ) {
    super(adapter, "computation");
  }

  register(): vscode.Disposable[] {
    return [
      this.view,
      this.adapter.onDidChange(() => this.refresh()),
      this.adapter.onDidRead(() => {
        this.opened.clear();
        this.revealed = undefined;
      }),
      this.view.onDidChangeVisibility(() => void this.update()),
      command("answers", () => this.chooseAnswerSet()),
      command("save", async () => {
        const uri = await vscode.window.showSaveDialog(this.dialogOptions());
        return uri && this.adapter.ask("asp/save", { path: uri.fsPath });
      }),
      command("resume", () => this.resume()),
    ];
  }

  private dialogOptions() {
    const folder = (this.adapter.session?.configuration.cwd as string | undefined) ?? dirname(activeFile());
    return { defaultUri: vscode.Uri.file(join(folder, "computation.json")), filters: FILTERS };
  }

  /** Without a running debugger, it starts one on the program of the active file. */
  private async resume(): Promise<void> {
    const path = this.adapter.session ? undefined : activeFile();
    const [uri] = (await vscode.window.showOpenDialog(this.dialogOptions())) ?? [];
    if (uri && path) {
      await this.launcher.start(path, { resume: uri.fsPath });
    } else if (uri) {
      await this.adapter.ask("asp/resume", { path: uri.fsPath });
    }
  }

  private async chooseAnswerSet(): Promise<void> {
    const { heading, shared, answers } = await this.adapter.ask("asp/answers", { count: MOST_ANSWERS });
    if (answers.length === 0) {
      throw new Error(heading);
    }
    const items = answers.map((text, index) => ({ label: withoutIcons(`${index + 1}: ${text}`), number: index + 1 }));
    const placeHolder = shared.length > 0 ? `Each of these also has: ${shared.join(" ")}` : "The one to go to";
    const title = shared.length > 0 ? `${heading}. The list shows only the atoms in which they differ.` : heading;
    const chosen = await vscode.window.showQuickPick(items, { title, placeHolder });
    if (chosen) {
      await this.adapter.ask("asp/answer", { number: chosen.number });
    }
  }

  protected rows(): Promise<Row<TreeNode>[]> {
    return this.trunk;
  }

  protected override refresh(): void {
    this.isStale = true;
    void this.update();
  }

  /** One at a time: when a refresh meets a reveal, VS Code 1.90 registers the rows twice and the view freezes. */
  private async update(): Promise<void> {
    if (this.isUpdating) {
      return;
    }
    this.isUpdating = true;
    while (this.isStale && this.view.visible) {
      this.isStale = false;
      this.trunk = this.readTrunk();
      super.refresh();
      await this.followCurrent().catch(() => undefined); // the view itself says why it has no rows
    }
    this.isUpdating = false;
  }

  private async readTrunk(): Promise<Row<TreeNode>[]> {
    const { depth } = await this.adapter.ask("asp/tree", { node: 0, count: 1 });
    return this.branch(0, depth);
  }

  /** Only after a move, so that the user can scroll away. */
  private async followCurrent(): Promise<void> {
    const current = (await this.trunk).find((row) => row.value?.current);
    if (current && this.view.visible && current.value?.node !== this.revealed) {
      await this.view.reveal(current, { select: true });
      this.revealed = current.value?.node;
    }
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
    const rows = runsOf(nodes).flatMap((run) =>
      run.length > 1 ? [this.fold(run)] : [this.row(run[0]), ...run[0].branches.map((branch) => this.fork(branch))],
    );
    return [...more(start, "earlier"), ...rows, ...more(total - start - nodes.length, "later")];
  }

  private fold(run: [TreeNode, ...TreeNode[]]): Row<TreeNode> {
    return new Row(`${run.length} forced moves`, {
      id: `run ${run[0].node}`,
      iconPath: icon("ellipsis", "disabledForeground"),
      collapsibleState: Collapsed,
      children: () => Promise.resolve(run.map((node) => this.row(node))),
    });
  }

  private fork({ node: first, choice, ending }: Fork): Row<TreeNode> {
    return new Row(`${ending}:`, {
      id: `branch ${first}`,
      description: choice,
      tooltip: `Another branch, with ${choice}.\nIts end: ${ending}.`,
      iconPath: icon("git-branch", "disabledForeground"),
      collapsibleState: Collapsed,
      children: () => this.branch(first, 0),
    });
  }

  private row(node: TreeNode): Row<TreeNode> {
    const [move = "", ...what] = node.label.split(": ");
    const failure = node.failedHere ? (node.node === 0 ? "no answer set" : "no answer set from here") : "";
    const fields: Partial<Row<TreeNode>> = {
      id: String(node.node),
      description: what.join(": "),
      tooltip: [node.label, hasPlace(node) && fileAndLine(node), node.failed && "No answer set extends this state."]
        .filter(Boolean)
        .join("\n"),
      iconPath: iconOf(node),
      collapsibleState: None,
      command: onClick(() => this.adapter.ask("asp/goto", { node: node.node })),
    };
    return new Row([move, failure, node.current && "current"].filter(Boolean).join(" · "), fields, node);
  }
}
