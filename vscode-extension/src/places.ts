/** Between the adapter's places and the editor's documents. */
import * as vscode from "vscode";
import type { Place, Span } from "./protocol";

export function rangeOf(span: Span): vscode.Range {
  return new vscode.Range(span.line - 1, span.column - 1, span.endLine - 1, span.endColumn - 1);
}

export function hasPlace<T extends Partial<Place>>(value: T): value is T & Place {
  return value.path !== undefined;
}

export function fileAndLine(place: Pick<Place, "path" | "line">): string {
  return `${place.path.split(/[\\/]/).pop() ?? ""}:${place.line}`;
}

export function uriOf({ path, sourceReference }: Place): vscode.Uri {
  const isServed = sourceReference && vscode.debug.activeDebugSession;
  return isServed ? vscode.debug.asDebugSourceUri({ path, sourceReference }) : vscode.Uri.file(path);
}

/** As the adapter names it: a file, or a text that it serves itself. Empty for any other document. */
export function pathOf({ uri }: vscode.TextDocument): string {
  return uri.scheme === "file" ? uri.fsPath : uri.scheme === "debug" ? uri.path : "";
}

export function isIn(place: Place, document: vscode.TextDocument): boolean {
  return pathOf(document) === (place.sourceReference ? place.path : vscode.Uri.file(place.path).fsPath);
}

export async function goToSource(place: Place, preserveFocus = true): Promise<vscode.TextEditor> {
  const viewColumn = vscode.window.visibleTextEditors[0]?.viewColumn;
  return vscode.window.showTextDocument(uriOf(place), { selection: rangeOf(place), preserveFocus, viewColumn });
}
