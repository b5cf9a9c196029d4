/** An error that asks for a launch argument gets a button that sets it, and starts again. */
import * as vscode from "vscode";
import { type Adapter, showError, withoutLinks } from "./adapter";
import { filesOf } from "./launching";
import type { Programs, Settings } from "./programs";
import type { Failure, Setting } from "./protocol";

function titleOf({ name, value }: Setting): string {
  return name === "plugins" ? "Choose and Run Plugins…" : name === "allowScripts" ? "Allow Scripts" : `Use ${value}`;
}

async function valuesFor({ name, value }: Setting, cwd: string): Promise<Settings | undefined> {
  if (value !== null) {
    return { [name]: value };
  }
  const options = { canSelectMany: true, defaultUri: vscode.Uri.file(cwd), filters: { Python: ["py"] } };
  const uris = await vscode.window.showOpenDialog({ ...options, title: "The Python files of the plugins" });
  return uris && { [name]: uris.map((uri) => uri.fsPath), allowScripts: true };
}

/** Writes to the configuration in launch.json if the run came from there. */
async function keep(session: vscode.DebugSession, settings: Settings, programs: Programs): Promise<void> {
  const launch = vscode.workspace.getConfiguration("launch", session.workspaceFolder);
  const configurations = launch.get<vscode.DebugConfiguration[]>("configurations", []);
  const isOwn = (one: vscode.DebugConfiguration) => one.name === session.configuration.name;
  if (configurations.some(isOwn)) {
    await launch.update(
      "configurations",
      configurations.map((one) => (isOwn(one) ? { ...one, ...settings } : one)),
    );
  } else {
    await programs.set(filesOf(session.configuration), settings);
  }
}

async function offer(session: vscode.DebugSession, failure: Failure, programs: Programs): Promise<void> {
  const buttons = failure.settings.map((setting) => ({ title: titleOf(setting), setting }));
  const chosen = await vscode.window.showErrorMessage(withoutLinks(failure.message), ...buttons);
  const settings = chosen && (await valuesFor(chosen.setting, session.configuration.cwd as string));
  if (!settings) {
    return;
  }
  await keep(session, settings, programs);
  if (vscode.debug.activeDebugSession?.id === session.id) {
    await vscode.debug.stopDebugging(session);
  }
  await vscode.debug.startDebugging(session.workspaceFolder, { ...session.configuration, ...settings });
}

export function registerSettings(adapter: Adapter, programs: Programs): vscode.Disposable {
  return adapter.onDidFail(([session, failure]) => {
    if (failure.settings.length > 0) {
      offer(session, failure, programs).catch(showError);
    }
  });
}
