/** The profile of a file that is not being debugged, and that need not even ground. */
import { dirname } from "node:path";
import * as vscode from "vscode";
import { activeFile, folderOf } from "./launching";
import { entryOf, type Printed } from "./printed";
import type { Programs } from "./programs";
import type { Entry } from "./protocol";
import type { Python } from "./python";

export async function profileOfActiveFile(python: Python, programs: Programs): Promise<Entry> {
  const path = activeFile();
  const args = ["profile", ...programs.filesOf(path), "--cwd", dirname(path)];
  const options = { location: vscode.ProgressLocation.Notification, title: "Profiling", cancellable: true };
  await vscode.workspace.saveAll();
  const report = await vscode.window.withProgress(options, (_, token) =>
    python.report<{ tree: Printed }>(folderOf(path), args, token),
  );
  return entryOf(report.tree);
}
