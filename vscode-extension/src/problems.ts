/** The errors and warnings of a launch, as far as the language server does not mark their places already. */
import { setTimeout as sleep } from "node:timers/promises";
import * as vscode from "vscode";
import { type Adapter, nextEvent, showError } from "./adapter";
import { goToSource, rangeOf, uriOf } from "./places";
import type { Diagnostic, Failure } from "./protocol";

const MARKER_DELAY_MS = 300; // Markers reach the editor a moment after they are set.
const STOP_MS = 5000;
const SOURCE = "dap-asp";

function convert(found: Diagnostic): [vscode.Uri, vscode.Diagnostic[]] {
  const severity = found.severity === "error" ? vscode.DiagnosticSeverity.Error : vscode.DiagnosticSeverity.Warning;
  const diagnostic = new vscode.Diagnostic(rangeOf(found), found.message, severity);
  return [uriOf(found), [Object.assign(diagnostic, { source: SOURCE })]];
}

/** Returns the diagnostic as it stands after the change, or nothing if the change has touched its lines. */
function after(diagnostic: vscode.Diagnostic, change: vscode.TextDocumentContentChangeEvent): vscode.Diagnostic[] {
  const { start, end } = diagnostic.range;
  if (change.range.start.line > end.line) {
    return [diagnostic];
  }
  if (change.range.end.line >= start.line) {
    return [];
  }
  const lines = change.text.split("\n").length - 1 - (change.range.end.line - change.range.start.line);
  return [Object.assign(diagnostic, { range: new vscode.Range(start.translate(lines), end.translate(lines)) })];
}

/** Only the language server's diagnostics have a code. One of them stands for another that is no graver. */
function isMarked(uri: vscode.Uri, own: vscode.Diagnostic): boolean {
  const theirs = vscode.languages.getDiagnostics(uri).filter((one) => one.source === SOURCE && one.code !== undefined);
  return theirs.some((one) => one.severity <= own.severity && one.range.intersection(own.range));
}

export class Problems {
  private readonly problems = vscode.languages.createDiagnosticCollection("dap-asp");
  private isBoxOpen = false;

  constructor(private readonly adapter: Adapter) {}

  register(): vscode.Disposable[] {
    return [
      this.problems,
      this.adapter.onDidRead((found) => this.replace(found)),
      this.adapter.onDidFail(([, failure]) => this.fail(failure)),
      vscode.workspace.onDidChangeTextDocument((event) => this.follow(event)),
      vscode.languages.onDidChangeDiagnostics(({ uris }) => uris.forEach((uri) => this.giveWay(uri))),
    ];
  }

  private replace(found: Diagnostic[]): void {
    this.problems.clear();
    this.problems.set(found.map(convert).filter(([uri, each]) => !each.some((one) => isMarked(uri, one))));
    this.closeBox();
  }

  private giveWay(uri: vscode.Uri): void {
    const before = this.problems.get(uri) ?? [];
    const left = before.filter((one) => !isMarked(uri, one));
    if (left.length < before.length) {
      this.problems.set(uri, left);
    }
  }

  private follow({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    const before = [...(this.problems.get(document.uri) ?? [])];
    const left = contentChanges.reduce((each, change) => each.flatMap((one) => after(one, change)), before);
    if (before.length > 0) {
      this.problems.set(document.uri, left);
    }
    if (contentChanges.length > 0 && document === vscode.window.activeTextEditor?.document) {
      this.closeBox();
    }
  }

  private closeBox(): void {
    if (this.isBoxOpen) {
      this.isBoxOpen = false;
      void vscode.commands.executeCommand("closeMarkersNavigation");
    }
  }

  private async fail({ command, message, diagnostics, settings }: Failure): Promise<void> {
    this.replace(diagnostics);
    const [error] = diagnostics;
    if (!error) {
      return command === "restart" && settings.length === 0 ? showError(message) : undefined;
    }
    if (command === "restart") {
      // The stop that follows moves the cursor to the arrow.
      await nextEvent(this.adapter.onDidChange, STOP_MS);
      await sleep(MARKER_DELAY_MS);
    }
    try {
      await goToSource({ ...error, endLine: error.line, endColumn: error.column }, false);
    } catch {
      return showError(message); // It is in a text that an application computed.
    }
    await sleep(MARKER_DELAY_MS);
    this.isBoxOpen = true;
    await vscode.commands.executeCommand("editor.action.marker.next");
  }
}
