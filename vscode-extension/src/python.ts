/** Finds a Python that can run the adapter which this extension carries, or makes one. */
import { execFile } from "node:child_process";
import { rm } from "node:fs/promises";
import { isAbsolute, join } from "node:path";
import * as vscode from "vscode";
import { messageOf } from "./adapter";

type Command = [string, ...string[]];

const IS_WINDOWS = process.platform === "win32";
const ON_PATH: Command[] = IS_WINDOWS ? [["py", "-3"], ["python"]] : [["python3"], ["python"]];
const HAS_VERSION = "import sys; assert sys.version_info >= (3, 10)";
const HAS_PACKAGES = `${HAS_VERSION}
from importlib.metadata import version
for name, least in dict(clingo=(5, 8), pydantic=(2, 7), anyio=(4, 7), numpy=(1, 26), psutil=(5, 9)).items():
    assert tuple(map(int, version(name).split(".")[:2])) >= least`;
// The first entry of the path is the working directory, which must not be imported from.
const SERVE = "import sys; sys.path[0] = sys.argv.pop(1); from dap_asp.cli.main import main; main()";
const NO_PYTHON =
  "dap-asp needs Python 3.10 or later, and found none. Install it from python.org or with your package manager, " +
  "and restart VS Code. If you have one already, name it in the setting dap-asp.python.";

interface PythonExtension {
  environments: {
    getActiveEnvironmentPath(resource?: vscode.Uri): unknown;
    resolveEnvironment(path: unknown): Promise<{ executable: { uri?: vscode.Uri } } | undefined>;
  };
}

export class Python {
  private readonly adapter: string;
  private readonly environment: string;
  private readonly usable = new Set<string>();

  constructor(
    context: vscode.ExtensionContext,
    private readonly log: vscode.OutputChannel,
  ) {
    this.adapter = context.asAbsolutePath("adapter");
    this.environment = join(context.globalStorageUri.fsPath, "python");
  }

  private get own(): Command {
    return [IS_WINDOWS ? join(this.environment, "Scripts", "python.exe") : join(this.environment, "bin", "python")];
  }

  /** Undefined if there is none and the user wants none made. */
  async executable(folder?: vscode.WorkspaceFolder): Promise<vscode.DebugAdapterExecutable | undefined> {
    const python = (await this.find(folder)) ?? (await this.offer(folder));
    return (
      python && new vscode.DebugAdapterExecutable(python[0], [...python.slice(1), "-c", SERVE, this.adapter, "serve"])
    );
  }

  private async find(folder?: vscode.WorkspaceFolder): Promise<Command | undefined> {
    for (const python of [...(await this.chosen(folder)), this.own, ...ON_PATH]) {
      if (this.usable.has(python.join()) || (await this.passes(python, HAS_PACKAGES))) {
        this.usable.add(python.join());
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

  private async offer(folder?: vscode.WorkspaceFolder): Promise<Command | undefined> {
    const base = await this.base(folder);
    const detail =
      `${base.join(" ")} lacks clingo or other packages that the debugger needs. They can be downloaded into an ` +
      "environment that belongs to this extension, which leaves your own Python as it is.";
    const answer = await vscode.window.showInformationMessage("Set up dap-asp?", { modal: true, detail }, "Set Up");
    return answer ? this.setUp(base) : undefined;
  }

  async base(folder?: vscode.WorkspaceFolder): Promise<Command> {
    for (const python of [...(await this.chosen(folder)), ...ON_PATH]) {
      if (await this.passes(python, HAS_VERSION)) {
        return python;
      }
    }
    throw new Error(NO_PYTHON);
  }

  async setUp(base: Command): Promise<Command | undefined> {
    const options = { location: vscode.ProgressLocation.Notification, title: "Setting up dap-asp", cancellable: true };
    return vscode.window.withProgress(options, async (progress, token) => {
      const abort = new AbortController();
      token.onCancellationRequested(() => abort.abort());
      const onOutput = (text: string) => {
        this.log.append(text);
        const doing = /^(Collecting [\w-]+|Installing)/m.exec(text)?.[1];
        progress.report(doing ? { message: `${doing}…` } : {});
      };
      try {
        progress.report({ message: "Making an environment…" });
        await this.run(base, ["-m", "venv", "--clear", this.environment], onOutput, abort.signal);
        const install = [
          "-m",
          "pip",
          "install",
          "--disable-pip-version-check",
          "-r",
          join(this.adapter, "requirements.txt"),
        ];
        await this.run(this.own, install, onOutput, abort.signal);
        return this.own;
      } catch {
        await rm(this.environment, { recursive: true, force: true });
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

  private passes(python: Command, check: string): Promise<boolean> {
    return this.run(python, ["-c", check], () => {}, AbortSignal.timeout(20_000)).then(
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
