/** The Testing view. The files in a folder `cases` test each program beside it, against `reference.lp` if it is there. */
import { existsSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { basename, dirname, join, relative } from "node:path";
import * as vscode from "vscode";
import { command, messageOf } from "./adapter";
import { percent, writeRepair } from "./diagnosis";
import { configurationFor, folderOf } from "./launching";
import { fileAndLine, hasPlace } from "./places";
import type { Repair, Suspect } from "./protocol";
import type { Python } from "./python";

const CASES = "**/cases/*.lp";
const REFERENCE = "reference.lp";
const LIKELY = 0.7;
const MOST_CHARACTERS = 24_000;

interface CaseResult {
  path: string;
  passed: boolean;
  reason?: string;
  /** Missing if there is no verdict. */
  expect?: string[];
  missing?: string[];
  unwanted?: string[];
  suspects?: Suspect[];
}

interface Report {
  cases: CaseResult[];
  repairs: Repair[];
}

function pathOf(item: vscode.TestItem): string {
  return item.uri?.fsPath ?? "";
}

function referenceOf(program: string): string[] {
  return [join(dirname(program), REFERENCE)].filter((one) => existsSync(one));
}

/** Windows limits a command line to 32,767 characters. */
function inBatches(cases: vscode.TestItem[]): vscode.TestItem[][] {
  const batches: vscode.TestItem[][] = [];
  let room = 0;
  for (const item of cases) {
    const length = `"cases/${item.label}" `.length;
    if (length > room) {
      batches.push([]);
      room = MOST_CHARACTERS;
    }
    batches.at(-1)?.push(item);
    room -= length;
  }
  return batches;
}

function messageFor(result: CaseResult, repair: Repair | undefined): vscode.TestMessage {
  const [suspect] = result.suspects ?? [];
  const label =
    suspect && `${suspect.probability >= LIKELY ? "Likely suspect" : "Best guess"} (${percent(suspect.probability)})`;
  const lines = [
    `Failed: ${result.reason ?? ""}.`,
    result.missing && `Missing: ${result.missing.join(" ") || "the empty answer set"}`,
    result.unwanted && `Unwanted: ${result.unwanted.join(" ") || "the empty answer set"}`,
    suspect && `${label}: ${hasPlace(suspect) ? `${fileAndLine(suspect)} ` : ""}${suspect.text}`,
    suspect?.reason,
    repair && `A repair that passes the cases: ${repair.text}`,
  ];
  const message = new vscode.TestMessage(lines.filter(Boolean).join("\n"));
  if (suspect && hasPlace(suspect)) {
    message.location = new vscode.Location(vscode.Uri.file(suspect.path), new vscode.Position(suspect.line - 1, 0));
  }
  message.contextValue = repair && "aspRepair";
  return message;
}

export class Testing {
  private readonly controller = vscode.tests.createTestController("dap-asp", "Answer-set programs");
  /** By the text of their messages, because VS Code hands a command only a copy of the message. */
  private readonly repairs = new Map<string, Repair>();

  constructor(private readonly python: Python) {}

  register(): vscode.Disposable[] {
    const { Run, Debug } = vscode.TestRunProfileKind;
    const watcher = vscode.workspace.createFileSystemWatcher("**/*.lp", false, true, false);
    const discover = () => this.discover();
    this.controller.refreshHandler = discover;
    void discover();
    return [
      this.controller,
      watcher,
      command("repairTest", ({ message }: { message: vscode.TestMessage }) => this.repair(message)),
      watcher.onDidCreate(discover),
      watcher.onDidDelete(discover),
      this.controller.createRunProfile("Run", Run, (request, token) => this.run(request, token), true),
      this.controller.createRunProfile("Debug", Debug, (request, token) => this.run(request, token), true),
    ];
  }

  private async repair(message: vscode.TestMessage): Promise<void> {
    const repair = this.repairs.get(message.message as string);
    if (!repair) {
      throw new Error("This result is from an earlier session. Run the tests again.");
    }
    await writeRepair(repair);
    await vscode.commands.executeCommand("testing.reRunLastRun");
  }

  private async discover(): Promise<void> {
    const found = await vscode.workspace.findFiles(CASES, "**/{node_modules,.venv}/**", 5000);
    const cases = found.map((uri) => uri.fsPath).sort();
    const programs = [];
    for (const folder of new Set(cases.map((path) => dirname(dirname(path))))) {
      const names = (await readdir(folder)).filter((name) => name.endsWith(".lp") && name !== REFERENCE);
      const own = cases.filter((path) => dirname(dirname(path)) === folder);
      programs.push(...names.map((name) => this.program(join(folder, name), own)));
    }
    this.controller.items.replace(programs);
  }

  private program(path: string, cases: string[]): vscode.TestItem {
    const item = this.controller.createTestItem(path, vscode.workspace.asRelativePath(path), vscode.Uri.file(path));
    item.children.replace(cases.map((one) => this.controller.createTestItem(one, basename(one), vscode.Uri.file(one))));
    return item;
  }

  /** For each program, its cases that are asked for. */
  private selection({ include, exclude }: vscode.TestRunRequest): [vscode.TestItem, vscode.TestItem[]][] {
    const isAmong = (item: vscode.TestItem, items: readonly vscode.TestItem[]) =>
      items.some((one) => one === item || one === item.parent);
    const isWanted = (item: vscode.TestItem) => (!include || isAmong(item, include)) && !isAmong(item, exclude ?? []);
    return [...this.controller.items].flatMap(([, program]) => {
      const cases = [...program.children].map(([, item]) => item).filter(isWanted);
      return inBatches(cases).map((batch): [vscode.TestItem, vscode.TestItem[]] => [program, batch]);
    });
  }

  private async run(request: vscode.TestRunRequest, token: vscode.CancellationToken): Promise<void> {
    const run = this.controller.createTestRun(request);
    const isDebugging = request.profile?.kind === vscode.TestRunProfileKind.Debug;
    let target: { program: string; result: CaseResult } | undefined;
    for (const [program, cases] of this.selection(request)) {
      cases.forEach((item) => run.started(item));
      try {
        const report = await this.test(pathOf(program), cases.map(pathOf), isDebugging, token);
        for (const result of report.cases) {
          const item = program.children.get(vscode.Uri.file(result.path).fsPath);
          this.record(run, item ?? program, isDebugging ? { ...result, suspects: [] } : result, report.repairs[0]);
          if (!target || (target.result.passed && !result.passed)) {
            target = { program: pathOf(program), result };
          }
        }
      } catch (error) {
        const message = new vscode.TestMessage(messageOf(error));
        cases.forEach((item) => (token.isCancellationRequested ? run.skipped(item) : run.errored(item, message)));
      }
    }
    run.end();
    if (isDebugging && target) {
      const { program, result } = target;
      const onTheCase = { case: result.path, reference: referenceOf(program), stopOnEntry: result.passed };
      const name = `${basename(program)} on ${basename(result.path)}`;
      await vscode.debug.startDebugging(folderOf(program), { ...configurationFor([program]), ...onTheCase, name });
    }
  }

  private record(run: vscode.TestRun, item: vscode.TestItem, result: CaseResult, repair?: Repair): void {
    if (result.passed) {
      run.passed(item);
    } else if (result.expect) {
      const message = messageFor(result, repair);
      if (repair) {
        this.repairs.set(message.message as string, repair);
      }
      run.appendOutput(`${item.label}\n${message.message as string}\n\n`.replaceAll("\n", "\r\n"), undefined, item);
      run.failed(item, message);
    } else {
      run.errored(item, new vscode.TestMessage(`No verdict: ${result.reason ?? ""}.`));
    }
  }

  private test(program: string, cases: string[], isQuick: boolean, token: vscode.CancellationToken): Promise<Report> {
    const args = [
      "test",
      program,
      "--cwd",
      dirname(program),
      "--case",
      ...cases.map((one) => relative(dirname(program), one)),
    ];
    args.push(
      ...referenceOf(program).flatMap((one) => ["--reference", one]),
      ...(isQuick ? ["--repair-timeout=0"] : []),
    );
    return this.python.report<Report>(folderOf(program), args, token);
  }
}
