/** Starting the debugger: launch configurations, the adapter's process, and the commands that start it. */
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import * as vscode from "vscode";
import { command, messageOf, TYPE } from "./adapter";
import { Python } from "./python";

const PICTURE = /(^|[-_])picture\.lp$/;
const PICKED = "dap-asp.picked";

/** `NAME-picture.lp` beside the first file, or a picked `picture.lp`, is taken as the visualization. */
function configurationFor(paths: string[]): vscode.DebugConfiguration {
  const pictures = paths.length > 1 ? paths.filter((path) => PICTURE.test(basename(path))) : [];
  const program = paths.filter((path) => !pictures.includes(path));
  const beside = `${program[0]?.replace(/\.[^./\\]*$/, "") ?? ""}-picture.lp`;
  const visualization = pictures[0] ?? (existsSync(beside) ? beside : undefined);
  const name = program.map((path) => basename(path)).join(" + ");
  return { type: TYPE, request: "launch", name, program, ...(visualization && { visualization }) };
}

function activeFile(): string {
  const document = vscode.window.activeTextEditor?.document;
  if (document?.uri.scheme !== "file") {
    throw new Error("Open the saved file of an answer-set program first.");
  }
  return document.uri.fsPath;
}

async function start(paths: string[]): Promise<void> {
  const folder = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(paths[0] ?? ""));
  await vscode.debug.startDebugging(folder, configurationFor(paths));
}

async function pickFiles(memory: vscode.Memento): Promise<string[] | undefined> {
  const current = vscode.window.activeTextEditor?.document.uri.fsPath ?? "";
  const found = await vscode.workspace.findFiles("**/*.{lp,asp}", "**/{node_modules,.venv}/**", 2000);
  if (found.length === 0) {
    return (await vscode.window.showOpenDialog({ canSelectMany: true, openLabel: "Debug" }))?.map((uri) => uri.fsPath);
  }
  const before = memory.get<string[]>(PICKED, []);
  const picked = before.includes(current) ? before : [current];
  const isNear = (path: string) => Number(dirname(path) === dirname(current));
  const items = found
    .map(({ fsPath: path }) => ({ path, label: vscode.workspace.asRelativePath(path), picked: picked.includes(path) }))
    .sort((a, b) => isNear(b.path) - isNear(a.path) || a.label.localeCompare(b.label));
  const chosen = await vscode.window.showQuickPick(items, { canPickMany: true, title: "The files of the program" });
  const paths = chosen?.map((item) => item.path);
  await memory.update(PICKED, paths ?? before);
  return paths;
}

async function openTour(context: vscode.ExtensionContext): Promise<void> {
  const tour = vscode.Uri.file(join(context.globalStorageUri.fsPath, "tour.lp"));
  if (!existsSync(tour.fsPath)) {
    await vscode.workspace.fs.copy(vscode.Uri.joinPath(context.extensionUri, "adapter", "tour.lp"), tour);
  }
  await vscode.window.showTextDocument(tour, { viewColumn: vscode.ViewColumn.Beside });
}

/** If a provider throws, VS Code makes a launch.json, which would not help. */
async function orExplain<T>(resolve: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await resolve();
  } catch (error) {
    await vscode.window.showErrorMessage(messageOf(error), { modal: true });
    return undefined;
  }
}

export function registerLaunching(context: vscode.ExtensionContext): vscode.Disposable[] {
  const log = vscode.window.createOutputChannel("dap-asp");
  const python = new Python(context, log);
  const provider: vscode.DebugConfigurationProvider = {
    resolveDebugConfiguration: (_, given) =>
      orExplain(() => (given.program ? given : { ...configurationFor([activeFile()]), ...given })),
    resolveDebugConfigurationWithSubstitutedVariables: (folder, given) =>
      orExplain(async () => {
        if (given.allowScripts && !vscode.workspace.isTrusted) {
          throw new Error("Scripts run only in a trusted workspace.");
        }
        const first = [given.program as string | string[]].flat()[0] ?? "";
        const cwd = (given.cwd as string | undefined) ?? folder?.uri.fsPath ?? dirname(first);
        return (await python.executable(folder)) && { ...given, cwd };
      }),
  };
  return [
    log,
    vscode.debug.registerDebugConfigurationProvider(TYPE, provider),
    vscode.debug.registerDebugAdapterDescriptorFactory(TYPE, {
      createDebugAdapterDescriptor: (session) => python.executable(session.workspaceFolder),
    }),
    command("debugFile", (uri?: vscode.Uri) => start([uri?.fsPath ?? activeFile()])),
    command("debugFiles", async (_?: unknown, selected?: unknown) => {
      const given = Array.isArray(selected) ? (selected as vscode.Uri[]).map((uri) => uri.fsPath) : [];
      const paths = given.length > 1 ? given : await pickFiles(context.workspaceState);
      return paths?.length ? start(paths) : undefined;
    }),
    command("setUp", async () => python.setUp(await python.base(vscode.workspace.workspaceFolders?.[0]))),
    command("openTour", () => openTour(context)),
  ];
}
