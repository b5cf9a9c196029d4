/** Errors and warnings, in the Problems view and at their places. */
import * as vscode from "vscode";
import { type Adapter, showError } from "./adapter";
import { goToSource, rangeOf, uriOf } from "./places";
import type { Diagnostic } from "./protocol";

const MARKER_DELAY_MS = 300; // markers reach the editor a moment after they are set

function convert(found: Diagnostic): [vscode.Uri, vscode.Diagnostic[]] {
  const severity = found.severity === "error" ? vscode.DiagnosticSeverity.Error : vscode.DiagnosticSeverity.Warning;
  const diagnostic = new vscode.Diagnostic(rangeOf(found), found.message, severity);
  return [uriOf(found), [Object.assign(diagnostic, { source: "dap-asp" })]];
}

/** Puts the cursor there, with the message below the line. */
async function goToError(error: Diagnostic): Promise<void> {
  try {
    await goToSource({ ...error, endLine: error.line, endColumn: error.column }, false);
    setTimeout(() => void vscode.commands.executeCommand("editor.action.marker.next"), MARKER_DELAY_MS);
  } catch {
    showError(error.message); // it is in a text that an application computed
  }
}

export function registerProblems(adapter: Adapter): vscode.Disposable[] {
  const problems = vscode.languages.createDiagnosticCollection("dap-asp");
  return [
    problems,
    adapter.onDidRead(async (found) => {
      problems.clear();
      problems.set(found.map(convert));
      const error = found.find((one) => one.severity === "error");
      return error && goToError(error);
    }),
    vscode.workspace.onDidSaveTextDocument((document) => problems.delete(document.uri)),
  ];
}
