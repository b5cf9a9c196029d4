/** Finds a Python that can run the adapter which this extension carries, or makes one. */
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { isAbsolute, join } from "node:path";
import * as vscode from "vscode";
import { messageOf } from "./adapter";

export type Command = [string, ...string[]];

const IS_WINDOWS = process.platform === "win32";
const ON_PATH: Command[] = IS_WINDOWS ? [["py", "-3"], ["python"]] : [["python3"], ["python"]];
const HAS_VERSION = "import sys; assert sys.version_info >= (3, 10)";
// Its arguments are requirements such as clingo>=5.8.2,<6.
const HAS_PACKAGES = `${HAS_VERSION}
import re
from importlib.metadata import version
numbers = lambda text: [int(number) for number in re.findall("[0-9]+", text)[:3]]
for requirement in sys.argv[1:]:
    name, bounds = requirement.split(">=")
    least, _, limit = bounds.partition(",<")
    found = numbers(version(name))
    assert found >= numbers(least) and (not limit or found < numbers(limit))`;
const FOR_THE_TERMINAL = /^(rich|prompt_toolkit)\b/;
const FOR_THE_LANGUAGE_SERVER = /^pygls\b/;
// The first entry of the path is the working directory, which must not be imported from.
const MAIN = "import sys; sys.path[0] = sys.argv.pop(1); from dap_asp.cli.main import main; main()";
const NO_PYTHON =
  "dap-asp needs Python 3.10 or later, and found none. Install it from python.org or with your package manager, " +
  "and restart VS Code. If you have one already, name it in the setting dap-asp.python.";

interface PythonExtension {
  environments: {
    getActiveEnvironmentPath(resource?: vscode.Uri): unknown;
    resolveEnvironment(path: unknown): Promise<{ executable: { uri?: vscode.Uri } } | undefined>;
  };
}

function signalOf(token: vscode.CancellationToken): AbortSignal {
  const abort = new AbortController();
  token.onCancellationRequested(() => abort.abort());
  return abort.signal;
}

export class Python {
  readonly adapter: string;
  private readonly didSetUp = new vscode.EventEmitter<void>();
  readonly onDidSetUp = this.didSetUp.event;
  private readonly environment: string;
  private readonly requirements: Record<string, string[] | undefined>;
  private readonly usable = new Set<string>();

  constructor(
    context: vscode.ExtensionContext,
    private readonly log: vscode.OutputChannel,
  ) {
    this.adapter = context.asAbsolutePath("adapter");
    this.environment = join(context.globalStorageUri.fsPath, "python");
    const listed = readFileSync(join(this.adapter, "requirements.json"), "utf8");
    this.requirements = JSON.parse(listed) as Record<string, string[]>;
  }

  private get own(): Command {
    return [IS_WINDOWS ? join(this.environment, "Scripts", "python.exe") : join(this.environment, "bin", "python")];
  }

  /** The `dap-asp` command, with these extras. Undefined if there is none and the user wants none made. */
  async command(folder?: vscode.WorkspaceFolder, extras: string[] = []): Promise<Command | undefined> {
    const python = (await this.find(folder, this.needed(extras))) ?? (await this.offer(folder, extras));
    return python && [...python, "-c", MAIN, this.adapter];
  }

  /** The same for the language server, but without offering to make an environment. */
  async serverCommand(folder?: vscode.WorkspaceFolder): Promise<Command | undefined> {
    const python = await this.find(folder, this.installed([]));
    return python && [...python, "-c", MAIN, this.adapter];
  }

  /** What a command prints with --json. Its exit status says nothing more. */
  async report<T>(
    folder: vscode.WorkspaceFolder | undefined,
    args: string[],
    token?: vscode.CancellationToken,
    extras: string[] = [],
  ) {
    const command = await this.command(folder, extras);
    if (!command) {
      throw new Error("dap-asp has not been set up.");
    }
    const [file, ...first] = command;
    const options = { cwd: this.adapter, signal: token && signalOf(token), windowsHide: true, maxBuffer: 1 << 28 };
    const { stdout, stderr } = await new Promise<{ stdout: string; stderr: string }>((resolve) =>
      execFile(file, [...first, ...args, "--json"], options, (_, stdout, stderr) => resolve({ stdout, stderr })),
    );
    const report = stdout.startsWith("{") ? (JSON.parse(stdout) as T & { errors?: unknown }) : undefined;
    if (!report || report.errors) {
      throw token?.isCancellationRequested ? new vscode.CancellationError() : new Error(stderr.trim());
    }
    return report as T;
  }

  /** The user's own, if it has clingo: an application needs its other packages too. */
  async forApplication(folder?: vscode.WorkspaceFolder): Promise<string | undefined> {
    for (const python of await this.chosen(folder)) {
      if (await this.passes(python, "import clingo")) {
        return python[0];
      }
    }
    return undefined;
  }

  /** A Python that lacks only the language server's packages can still debug. */
  private needed(extras: string[]): string[] {
    return this.installed(extras).filter((requirement) => !FOR_THE_LANGUAGE_SERVER.test(requirement));
  }

  /** What the extension's own environment gets. */
  private installed(extras: string[]): string[] {
    const all = ["dependencies", ...extras].flatMap((group) => this.requirements[group] ?? []);
    return all.filter((requirement) => !FOR_THE_TERMINAL.test(requirement));
  }

  private async find(folder: vscode.WorkspaceFolder | undefined, needed: string[]): Promise<Command | undefined> {
    for (const python of [...(await this.chosen(folder)), this.own, ...ON_PATH]) {
      const key = [...python, ...needed].join();
      if (this.usable.has(key) || (await this.passes(python, HAS_PACKAGES, needed))) {
        this.usable.add(key);
        return python;
      }
    }
    return undefined;
  }

  /** In an untrusted workspace, VS Code itself hides the workspace's value of the setting. */
  private async chosen(folder?: vscode.WorkspaceFolder): Promise<Command[]> {
    const root = vscode.workspace.isTrusted ? folder?.uri.fsPath : undefined;
    const setting = vscode.workspace.getConfiguration("dap-asp", folder).get("python", "");
    const configured = setting.replace(/^\$\{workspaceFolder\}/, ".");
    const isRelative = /[\\/]/.test(configured) && !isAbsolute(configured);
    const paths = [isRelative ? root && join(root, configured) : configured];
    try {
      const extension = vscode.extensions.getExtension<PythonExtension>("ms-python.python");
      const api = vscode.workspace.isTrusted ? (await extension?.activate())?.environments : undefined;
      paths.push((await api?.resolveEnvironment(api.getActiveEnvironmentPath(folder?.uri)))?.executable.uri?.fsPath);
    } catch (error) {
      this.log.appendLine(`The Python extension names no interpreter: ${messageOf(error)}`);
    }
    return paths.flatMap((path): Command[] => (path ? [[path]] : []));
  }

  private async offer(folder: vscode.WorkspaceFolder | undefined, extras: string[]): Promise<Command | undefined> {
    const isThere = await this.passes(this.own, HAS_PACKAGES, this.needed([]));
    const base = isThere ? undefined : await this.base(folder);
    const names = extras.flatMap((group) => this.requirements[group] ?? []).map((one) => one.split(">=")[0]);
    const detail =
      `This needs ${[...(isThere ? [] : ["clingo"]), ...names].join(", ")} and the packages that go with it. They ` +
      "can be downloaded into an environment that belongs to this extension, which leaves your own Python as it is.";
    const answer = await vscode.window.showInformationMessage("Set up dap-asp?", { modal: true, detail }, "Set Up");
    return answer ? this.setUp(base, extras) : undefined;
  }

  async base(folder?: vscode.WorkspaceFolder): Promise<Command> {
    for (const python of [...(await this.chosen(folder)), ...ON_PATH]) {
      if (await this.passes(python, HAS_VERSION)) {
        return python;
      }
    }
    throw new Error(NO_PYTHON);
  }

  /** Without a base, the environment that is there gets the extras. */
  async setUp(base: Command | undefined, extras: string[] = []): Promise<Command | undefined> {
    const options = { location: vscode.ProgressLocation.Notification, title: "Setting up dap-asp", cancellable: true };
    return vscode.window.withProgress(options, async (progress, token) => {
      const signal = signalOf(token);
      const onOutput = (text: string) => {
        this.log.append(text);
        const doing = /^(Collecting [\w-]+|Installing)/m.exec(text)?.[1];
        progress.report(doing ? { message: `${doing}…` } : {});
      };
      try {
        if (base) {
          progress.report({ message: "Making an environment…" });
          this.usable.clear();
          await this.run(base, ["-m", "venv", "--clear", this.environment], onOutput, signal);
        }
        const install = ["-m", "pip", "install", "--disable-pip-version-check", ...this.installed(extras)];
        await this.run(this.own, install, onOutput, signal);
        this.didSetUp.fire();
        return this.own;
      } catch {
        if (base) {
          await rm(this.environment, { recursive: true, force: true });
        }
        if (token.isCancellationRequested) {
          return undefined;
        }
        this.log.show(true);
        throw new Error(
          "The environment could not be set up; the Output panel says why. It takes a network connection and " +
            "Python's venv module (on Debian and Ubuntu, the package python3-venv).",
        );
      }
    });
  }

  private passes(python: Command, check: string, args: string[] = []): Promise<boolean> {
    return this.run(python, ["-c", check, ...args], () => {}, AbortSignal.timeout(20_000)).then(
      () => true,
      () => false,
    );
  }

  private run([file, ...first]: Command, args: string[], onOutput: (text: string) => void, signal: AbortSignal) {
    return new Promise<void>((resolve, reject) => {
      const options = { cwd: this.adapter, signal, windowsHide: true, maxBuffer: 1 << 26 };
      const child = execFile(file, [...first, ...args], options, (error) =>
        error ? reject(new Error(error.message)) : resolve(),
      );
      child.stdout?.on("data", onOutput);
      child.stderr?.on("data", onOutput);
    });
  }
}
