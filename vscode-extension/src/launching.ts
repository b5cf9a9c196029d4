/** Starting the debugger: launch configurations, the adapter's process, and the commands that start it. */
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import * as vscode from "vscode";
import { command, messageOf, TYPE } from "./adapter";
import type { Programs } from "./programs";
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

export function filesOf(configuration: vscode.DebugConfiguration): string[] {
  return [configuration.program as string | string[]].flat();
}

export function extrasOf({ theory, visualization }: vscode.DebugConfiguration): string[] {
  return [...(theory ? [String(theory)] : []), ...(visualization ? ["pictures"] : [])];
}

export function activeFile(): string {
  const document = vscode.window.activeTextEditor?.document;
  if (document?.uri.scheme !== "file") {
    throw new Error("Open the saved file of an answer-set program first.");
  }
  return document.uri.fsPath;
}

/** Finds the program of a file, and asks for its input before anything runs. */
export class Launcher {
  constructor(
    private readonly python: Python,
    private readonly programs: Programs,
  ) {}

  /** Undefined means that the user has cancelled. */
  async configuration(path: string): Promise<vscode.DebugConfiguration | undefined> {
    if (!(await this.python.command(folderOf(path)))) {
      return undefined;
    }
    const missing = this.programs.isKnown(path) || path.endsWith(".py") ? undefined : await this.missingInput(path);
    const paths = missing ? await this.programs.offer(path, missing) : this.programs.filesOf(path);
    if (missing && paths) {
      await this.programs.remember(paths);
    }
    return paths && { ...configurationFor(paths), ...this.programs.settingsOf(paths) };
  }

  async start(path: string, more: object = {}): Promise<void> {
    const configuration = await orExplain(() => this.configuration(path));
    if (configuration) {
      await vscode.debug.startDebugging(folderOf(path), { ...configuration, ...more });
    }
  }

  private async missingInput(path: string): Promise<MissingInput | undefined> {
    const args = ["lint", path, "--cwd", folderOf(path)?.uri.fsPath ?? dirname(path)];
    await vscode.workspace.save(vscode.Uri.file(path));
    // The launch itself reports a program that cannot be read.
    const report = await this.python
      .report<{ missingInput?: MissingInput }>(folderOf(path), args)
      .catch(() => undefined);
    return report?.missingInput;
  }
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

function provider(python: Python, launcher: Launcher): vscode.DebugConfigurationProvider {
  return {
    resolveDebugConfiguration: (_, given) =>
      orExplain(async () => {
        if (given.program && given.program !== "${file}") {
          return given;
        }
        const found = await launcher.configuration(activeFile());
        return found && (given.program ? { ...given, program: filesOf(found) } : { ...found, ...given });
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

export function registerLaunching(
  context: vscode.ExtensionContext,
  python: Python,
  programs: Programs,
  launcher: Launcher,
): vscode.Disposable[] {
  return [
    vscode.debug.registerDebugConfigurationProvider(TYPE, provider(python, launcher)),
    vscode.debug.registerDebugAdapterDescriptorFactory(TYPE, {
      async createDebugAdapterDescriptor(session) {
        const [file, ...args] = (await python.command(session.workspaceFolder, extrasOf(session.configuration))) ?? [];
        return file ? new vscode.DebugAdapterExecutable(file, [...args, "serve"]) : undefined;
      },
    }),
    command("debugFile", (uri?: vscode.Uri) => launcher.start(uri?.fsPath ?? activeFile())),
    command("debugFiles", async (_?: unknown, selected?: unknown) => {
      const given = Array.isArray(selected) ? (selected as vscode.Uri[]).map((uri) => uri.fsPath) : [];
      const current = vscode.window.activeTextEditor?.document.uri.fsPath ?? "";
      const paths = given.length > 1 ? given : await programs.pick(current);
      if (paths?.[0]) {
        await programs.remember(paths);
        await launcher.start(paths[0]);
      }
    }),
    command("setUp", async () => python.setUp(await python.base(vscode.workspace.workspaceFolders?.[0]))),
    command("openTour", () => openTour(context)),
  ];
}
