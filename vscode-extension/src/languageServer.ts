/** Starts the language server for the first program that is opened, and tells it which files belong together. */
import { dirname, resolve } from "node:path";
import * as vscode from "vscode";
import { LanguageClient, RevealOutputChannelOn } from "vscode-languageclient/node";
import { messageOf, TYPE } from "./adapter";
import { configurationFor, folderOf } from "./launching";
import { FILES, type Programs, type Settings } from "./programs";
import type { Python } from "./python";

const SELECTOR = ["file", "untitled"].map((scheme) => ({ scheme, language: TYPE }));
const READ_BY_THE_SERVER = ["program", "cwd", "consts", "dialect", "maxint", "clingoArgs"];

/** The configurations of a launch.json, as far as they mean the same whichever file is active. */
function launchesIn(folder: vscode.WorkspaceFolder): Settings[] {
  const root = JSON.stringify(folder.uri.fsPath).slice(1, -1);
  const all = vscode.workspace.getConfiguration("launch", folder).get<Settings[]>("configurations", []);
  return all
    .filter((one) => one.type === TYPE && one.program)
    .map((one) => JSON.stringify(Object.fromEntries(READ_BY_THE_SERVER.map((name) => [name, one[name]]))))
    .map((text) => text.replaceAll("${workspaceFolder}", () => root))
    .filter((text) => !text.includes("${"))
    .map((text) => JSON.parse(text) as Settings)
    .filter((one) => ![one.program].flat().some((path) => /\.(py|json)$/i.test(String(path))))
    .map((one) => ({ ...one, cwd: resolve(folder.uri.fsPath, typeof one.cwd === "string" ? one.cwd : "") }));
}

export class LanguageServer {
  private readonly status = vscode.languages.createLanguageStatusItem("dap-asp.server", SELECTOR);
  private readonly watcher = vscode.workspace.createFileSystemWatcher(FILES);
  private client?: LanguageClient;
  private hasTried = false;
  private starting = Promise.resolve();

  constructor(
    private readonly python: Python,
    private readonly programs: Programs,
    private readonly log: vscode.OutputChannel,
  ) {
    this.status.name = "ASP Language Server";
  }

  register(): vscode.Disposable[] {
    this.startIfNeeded();
    return [
      this.status,
      this.watcher,
      { dispose: () => void this.client?.dispose() },
      vscode.workspace.onDidOpenTextDocument(() => this.startIfNeeded()),
      vscode.workspace.onDidGrantWorkspaceTrust(() => this.restart()),
      vscode.workspace.onDidChangeConfiguration((event) => {
        if (event.affectsConfiguration("dap-asp.python")) {
          this.restart();
        } else if (event.affectsConfiguration("launch")) {
          this.sendPrograms();
        }
      }),
      this.python.onDidSetUp(() => !this.client && this.restart()),
      this.programs.onDidChange(() => this.sendPrograms()),
    ];
  }

  private startIfNeeded(): void {
    if (!this.hasTried) {
      this.restart();
    }
  }

  /** One start waits for the one before it. */
  private restart(): void {
    const document = vscode.workspace.textDocuments.find((one) => vscode.languages.match(SELECTOR, one));
    this.hasTried = document !== undefined;
    if (document) {
      const folder = vscode.workspace.getWorkspaceFolder(document.uri);
      this.starting = this.starting.then(() => this.start(folder)).catch((error) => this.fail(error));
    }
  }

  /** It never asks anything: without a Python that has the packages, only the language status says so. */
  private async start(folder: vscode.WorkspaceFolder | undefined): Promise<void> {
    await this.client?.dispose().catch((error) => this.log.appendLine(messageOf(error)));
    this.client = undefined;
    const found = await this.python.serverCommand(folder);
    if (!found) {
      return this.showStatus("Mistakes are not marked while you type, because dap-asp is not set up.");
    }
    const [command, ...args] = found;
    const client = new LanguageClient(
      "dap-asp",
      "dap-asp",
      { command, args: [...args, "lsp"], options: { cwd: this.python.adapter } },
      {
        documentSelector: SELECTOR,
        outputChannel: this.log,
        revealOutputChannelOn: RevealOutputChannelOn.Never,
        initializationOptions: () => this.settings(),
        synchronize: { fileEvents: this.watcher },
      },
    );
    await client.start();
    this.client = client;
    this.sendPrograms();
    this.showStatus(undefined);
  }

  private fail(error: unknown): void {
    this.log.appendLine(`The language server did not start: ${messageOf(error)}`);
    this.showStatus("The language server did not start. The Output panel says why.");
  }

  private showStatus(problem: string | undefined): void {
    const { Information, Warning } = vscode.LanguageStatusSeverity;
    this.status.text = "dap-asp";
    this.status.detail = problem ?? "Mistakes are marked while you type.";
    this.status.severity = problem ? Warning : Information;
    this.status.command = problem ? { title: "Set Up", command: "dap-asp.setUp" } : undefined;
  }

  /** What the debugger remembers goes before what is in a launch.json. */
  private settings(): { programs: Settings[] } {
    const remembered = this.programs.known().map((path) => {
      const paths = this.programs.filesOf(path);
      const cwd = folderOf(path)?.uri.fsPath ?? dirname(path);
      const program = configurationFor(paths).program as string[];
      return { ...this.programs.settingsOf(paths), program, cwd, preferredFor: [path] };
    });
    return { programs: [...remembered, ...(vscode.workspace.workspaceFolders ?? []).flatMap(launchesIn)] };
  }

  private sendPrograms(): void {
    const settings = { "dap-asp": this.settings() };
    this.client
      ?.sendNotification("workspace/didChangeConfiguration", { settings })
      .catch((error) => this.log.appendLine(messageOf(error)));
  }
}
