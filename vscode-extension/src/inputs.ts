/** The files that go with an encoding: asks for them, and remembers the choice in the workspace. */
import { dirname } from "node:path";
import * as vscode from "vscode";
import { withoutIcons } from "./adapter";
import type { MissingInput } from "./protocol";

const FILES = "**/*.{lp,asp,dl,dlv,hex}";

export class Inputs {
  constructor(private readonly memory: vscode.Memento) {}

  /** The files that this one was last debugged with, itself among them. */
  recall(path: string): string[] | undefined {
    return this.memory.get<string[]>(`inputs of ${path}`);
  }

  private async remember(path: string, paths: string[] | undefined): Promise<string[] | undefined> {
    if (paths?.includes(path)) {
      await this.memory.update(`inputs of ${path}`, paths);
    }
    return paths;
  }

  /** Any files of the workspace. */
  async pick(current: string): Promise<string[] | undefined> {
    const found = await vscode.workspace.findFiles(FILES, "**/{node_modules,.venv}/**", 2000);
    if (found.length === 0) {
      const uris = await vscode.window.showOpenDialog({ canSelectMany: true, openLabel: "Debug" });
      return uris?.map((uri) => uri.fsPath);
    }
    const picked = this.recall(current) ?? [current];
    const isNear = (path: string) => Number(dirname(path) === dirname(current));
    const items = found
      .map(({ fsPath: path }) => ({ path, label: nameOf(path), picked: picked.includes(path) }))
      .sort((a, b) => isNear(b.path) - isNear(a.path) || a.label.localeCompare(b.label));
    const chosen = await vscode.window.showQuickPick(items, { canPickMany: true, title: "The files of the program" });
    const paths = chosen?.map((item) => item.path);
    return this.remember(current, paths);
  }

  /** One of the files that the adapter has found, or none, or any. */
  async offer(path: string, missing: MissingInput): Promise<string[] | undefined> {
    const items: (vscode.QuickPickItem & { paths?: string[] })[] = missing.files.map((file) => ({
      label: nameOf(file.path),
      description: `defines ${file.defines.join(", ")}`,
      paths: [path, file.path],
    }));
    items.push({ label: "Several files…" }, { label: "No further file", paths: [path] });
    const title = `Nothing defines ${missing.predicates.slice(0, 4).join(", ")}. Which input goes with ${nameOf(path)}?`;
    const chosen = await vscode.window.showQuickPick(items, { title, ignoreFocusOut: true });
    return chosen && (chosen.paths ? this.remember(path, chosen.paths) : this.pick(path));
  }
}

function nameOf(path: string): string {
  return withoutIcons(vscode.workspace.asRelativePath(path));
}
