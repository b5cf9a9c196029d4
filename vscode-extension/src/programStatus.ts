/** The status bar says which files F5 would run, and a click changes them. */
import { basename } from "node:path";
import * as vscode from "vscode";
import { command, TYPE, withoutIcons } from "./adapter";
import { activeFile } from "./launching";
import { nameOf, type Programs } from "./programs";

const MOST_NAMES = 3;

async function change(programs: Programs): Promise<void> {
  const path = activeFile();
  const before = programs.filesOf(path);
  const settings = Object.keys(programs.settingsOf(before));
  const forget = `Forget ${settings.join(", ")}`;
  const action = settings.length > 0 ? await vscode.window.showQuickPick(["Choose the files", forget]) : "files";
  if (action === forget) {
    return programs.set(before, undefined);
  }
  const paths = action ? await programs.pick(path) : undefined;
  if (paths) {
    await programs.remember([path]);
    await programs.remember(paths);
  }
}

export function registerProgramStatus(programs: Programs): vscode.Disposable[] {
  const item = vscode.window.createStatusBarItem("program", vscode.StatusBarAlignment.Right, 200);
  Object.assign(item, { name: "ASP Program", command: "dap-asp.chooseFiles" });

  function update(): void {
    const document = vscode.window.activeTextEditor?.document;
    if (document?.languageId !== TYPE || document.uri.scheme !== "file") {
      return item.hide();
    }
    const paths = programs.filesOf(document.uri.fsPath);
    const names = paths.slice(0, MOST_NAMES).map((path) => basename(path));
    const more = paths.length > MOST_NAMES ? [`${paths.length - MOST_NAMES} more`] : [];
    const settings = Object.entries(programs.settingsOf(paths)).map(([name, value]) => `${name}: ${String(value)}`);
    item.text = `$(files) ${withoutIcons([...names, ...more].join(" + "))}`;
    item.tooltip = ["F5 runs these files. Click to change them.", ...paths.map(nameOf), ...settings].join("\n");
    item.show();
  }

  update();
  return [
    item,
    programs.onDidChange(update),
    vscode.window.onDidChangeActiveTextEditor(update),
    command("chooseFiles", () => change(programs)),
  ];
}
