/** The files that make up a program, and its launch arguments. The workspace remembers both. */
import { existsSync } from "node:fs";
import { dirname } from "node:path";
import * as vscode from "vscode";
import { withoutIcons } from "./adapter";
import type { MissingInput } from "./protocol";

export const FILES = "**/*.{lp,asp,dl,dlv,hex}";

export type Settings = Record<string, unknown>;

export function nameOf(path: string): string {
  return withoutIcons(vscode.workspace.asRelativePath(path));
}

export class Programs {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;

  constructor(private readonly memory: vscode.Memento) {}

  isKnown(path: string): boolean {
    return this.memory.get(`inputs of ${path}`) !== undefined;
  }

  /** The files that this one was last debugged with, itself among them, as far as they are still there. */
  filesOf(path: string): string[] {
    return this.memory.get<string[]>(`inputs of ${path}`)?.filter((one) => existsSync(one)) ?? [path];
  }

  /** The files for which the workspace remembers other files or settings. */
  known(): string[] {
    const paths = this.memory.keys().flatMap((key) => /^(?:inputs|settings) of (.+)$/s.exec(key)?.[1] ?? []);
    return [...new Set(paths)].filter((path) => existsSync(path));
  }

  /** All programs that have several files. */
  all(): string[][] {
    const keys = this.memory.keys().filter((key) => key.startsWith("inputs of "));
    return keys.map((key) => this.filesOf(key.slice("inputs of ".length))).filter((paths) => paths.length > 1);
  }

  async remember(paths: string[]): Promise<void> {
    for (const path of paths) {
      await this.memory.update(`inputs of ${path}`, paths);
    }
    this.changed.fire();
  }

  settingsOf(paths: string[]): Settings {
    return this.memory.get<Settings>(`settings of ${paths[0] ?? ""}`) ?? {};
  }

  async set(paths: string[], settings: Settings | undefined): Promise<void> {
    await this.memory.update(`settings of ${paths[0] ?? ""}`, settings && { ...this.settingsOf(paths), ...settings });
    this.changed.fire();
  }

  /** Lets the user pick among all files of the workspace. */
  async pick(current: string): Promise<string[] | undefined> {
    const found = await vscode.workspace.findFiles(FILES, "**/{node_modules,.venv}/**", 2000);
    if (found.length === 0) {
      const uris = await vscode.window.showOpenDialog({ canSelectMany: true, openLabel: "Choose" });
      return uris?.map((uri) => uri.fsPath);
    }
    const picked = this.filesOf(current);
    const nearness = (path: string) => 2 * Number(picked.includes(path)) + Number(dirname(path) === dirname(current));
    const items = found
      .map(({ fsPath: path }) => ({ path, label: nameOf(path), picked: picked.includes(path) }))
      .sort((a, b) => nearness(b.path) - nearness(a.path) || a.label.localeCompare(b.label));
    const options = { canPickMany: true, title: "The files of the program", ignoreFocusOut: true } as const;
    const chosen = (await vscode.window.showQuickPick(items, options))?.map((item) => item.path);
    // The order that the program had stays, since its first file holds the settings.
    return (
      chosen && [...picked.filter((path) => chosen.includes(path)), ...chosen.filter((path) => !picked.includes(path))]
    );
  }

  /** Offers the files that define what this one only reads. Undefined means that the user has cancelled. */
  async offer(path: string, missing: MissingInput): Promise<string[] | undefined> {
    const items = missing.files.map((file, index) => ({
      label: nameOf(file.path),
      description: `defines ${file.defines.join(", ")}`,
      path: file.path,
      picked: index === 0,
    }));
    const chosen = await vscode.window.showQuickPick(items, {
      title: `Which input goes with ${nameOf(path)}? It does not define ${missing.predicates.slice(0, 4).join(", ")}.`,
      placeHolder: "Tick any number of files, then choose OK",
      canPickMany: true,
      ignoreFocusOut: true,
    });
    return chosen && [path, ...chosen.map((item) => item.path)];
  }
}
