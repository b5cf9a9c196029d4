/** Starting the debugger: launch configurations, the adapter's process, and the commands that start it. */
import { existsSync } from "node:fs";
import { basename, dirname, isAbsolute, join } from "node:path";
import * as vscode from "vscode";
import { type Adapter, command, messageOf, showError, TYPE } from "./adapter";
import type { Inputs } from "./inputs";
import type { MissingInput } from "./protocol";
import type { Python } from "./python";

const PICTURE = /(^|[-_])picture\.lp$/;

/** `NAME-picture.lp` beside the first file, or a picked `picture.lp`, is taken as the visualization. */
export function configurationFor(paths: string[]): vscode.DebugConfiguration {
  const pictures = paths.length > 1 ? paths.filter((path) => PICTURE.test(basename(path))) : [];
  const program = paths.filter((path) => !pictures.includes(path));
  const beside = `${program[0]?.replace(/\.[^./\\]*$/, "") ?? ""}-picture.lp`;
  const visualization = pictures[0] ?? (existsSync(beside) ? beside : undefined);
  const name = program.map((path) => basename(path)).join(" + ");
  const isApplication = program.length === 1 && name.endsWith(".py"); // to debug it is to run it
  const more = { ...(visualization && { visualization }), ...(isApplication && { allowScripts: true }) };
  return { type: TYPE, request: "launch", name, program, skipFacts: true, ...more };
}

export function folderOf(path: string): vscode.WorkspaceFolder | undefined {
  return vscode.workspace.getWorkspaceFolder(vscode.Uri.file(path));
}

function filesOf(configuration: vscode.DebugConfiguration): string[] {
  return [configuration.program as string | string[]].flat();
}

function extrasOf({ theory, visualization }: vscode.DebugConfiguration): string[] {
  return [...(theory ? [String(theory)] : []), ...(visualization ? ["pictures"] : [])];
}

/** With the files that it was last debugged with, as far as they are still there. */
export function withInputs(path: string, inputs: Inputs): string[] {
  return inputs.recall(path)?.filter((one) => existsSync(one)) ?? [path];
}

export function activeFile(): string {
  const document = vscode.window.activeTextEditor?.document;
  if (document?.uri.scheme !== "file") {
    throw new Error("Open the saved file of an answer-set program first.");
  }
  return document.uri.fsPath;
}

async function start(paths: string[]): Promise<void> {
  await vscode.debug.startDebugging(folderOf(paths[0] ?? ""), configurationFor(paths));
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

function provider(python: Python, inputs: Inputs): vscode.DebugConfigurationProvider {
  return {
    resolveDebugConfiguration: (_, given) =>
      orExplain(() => {
        if (!given.program) {
          return { ...configurationFor(withInputs(activeFile(), inputs)), ...given };
        }
        return given.program === "${file}" ? { ...given, program: withInputs(activeFile(), inputs) } : given;
      }),
    resolveDebugConfigurationWithSubstitutedVariables: (folder, given) =>
      orExplain(async () => {
        if (given.allowScripts && !vscode.workspace.isTrusted) {
          throw new Error("Scripts run only in a trusted workspace.");
        }
        const cwd = (given.cwd as string | undefined) ?? folder?.uri.fsPath ?? dirname(filesOf(given)[0] ?? "");
        const defaults = { internalConsoleOptions: "openOnSessionStart" }; // answer sets are printed there
        const isApplication = filesOf(given).some((path) => path.endsWith(".py"));
        const interpreter = isApplication ? { python: await python.forApplication(folder) } : {};
        return (await python.command(folder, extrasOf(given))) && { ...defaults, ...interpreter, ...given, cwd };
      }),
  };
}

/** Only for a single file whose inputs are not settled. One that launch.json names gets the adapter's warning alone. */
async function offerInputs(session: vscode.DebugSession, missing: MissingInput, inputs: Inputs): Promise<void> {
  const { configuration } = session;
  const [path, ...others] = Array.isArray(configuration.program) ? filesOf(configuration) : [];
  if (!path || !isAbsolute(path) || others.length > 0 || inputs.recall(path)?.length === 1) {
    return;
  }
  const paths = await inputs.offer(path, missing);
  if (paths && paths.length > 1) {
    await vscode.debug.stopDebugging(session);
    const { name, program, visualization } = { ...configurationFor(paths) } as Record<string, unknown>;
    const again = { visualization, ...configuration, name: String(name), program };
    await vscode.debug.startDebugging(session.workspaceFolder, again);
  }
}

export function registerLaunching(
  context: vscode.ExtensionContext,
  adapter: Adapter,
  python: Python,
  inputs: Inputs,
): vscode.Disposable[] {
  return [
    vscode.debug.registerDebugConfigurationProvider(TYPE, provider(python, inputs)),
    vscode.debug.registerDebugAdapterDescriptorFactory(TYPE, {
      async createDebugAdapterDescriptor(session) {
        const [file, ...args] = (await python.command(session.workspaceFolder, extrasOf(session.configuration))) ?? [];
        return file ? new vscode.DebugAdapterExecutable(file, [...args, "serve"]) : undefined;
      },
    }),
    adapter.onDidMissInput(([session, missing]) => offerInputs(session, missing, inputs).catch(showError)),
    command("debugFile", (uri?: vscode.Uri) => start(withInputs(uri?.fsPath ?? activeFile(), inputs))),
    command("debugFiles", async (_?: unknown, selected?: unknown) => {
      const given = Array.isArray(selected) ? (selected as vscode.Uri[]).map((uri) => uri.fsPath) : [];
      const current = vscode.window.activeTextEditor?.document.uri.fsPath ?? "";
      const paths = given.length > 1 ? given : await inputs.pick(current);
      return paths?.length ? start(paths) : undefined;
    }),
    command("setUp", async () => python.setUp(await python.base(vscode.workspace.workspaceFolders?.[0]))),
    command("openTour", () => openTour(context)),
  ];
}
