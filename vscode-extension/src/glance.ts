/** What the last move did: after its rule in the text, and in the status bar with the sizes of the sets. */
import * as vscode from "vscode";
import { type Adapter, withoutIcons } from "./adapter";
import { hasPlace, isIn } from "./places";
import type { Atoms, Glance } from "./protocol";

const WIDTH = 36;
const LINE_WIDTH = 80; // An extension cannot ask how wide the editor is.
const LEAST_ROOM = 14;

function named(label: string, { first, total }: Atoms, width: number): string {
  let count = 1;
  while (count < first.length && first.slice(0, count + 1).join(" ").length <= width) {
    count++;
  }
  const more = total > count ? ` +${(total - count).toLocaleString("en")}` : "";
  return total > 0 ? `${label} ${first.slice(0, count).join(" ")}${more}` : "";
}

function effect({ move }: Glance, width = WIDTH): string {
  const parts = [named("true:", move.true, width), named("false:", move.false, width)];
  return parts.filter(Boolean).join(" · ") || "nothing new";
}

/** What stands after the rule. The status bar has the atoms that do not fit there. */
function afterRule(glance: Glance, room: number): string {
  const { true: made, false: ruledOut } = glance.move;
  const counts = [made.total > 0 && `${made.total} true`, ruledOut.total > 0 && `${ruledOut.total} false`];
  const texts = [effect(glance), effect(glance, 0), named("true:", made, 0), counts.filter(Boolean).join(" · ")];
  return `✓ ${texts.find((text) => text && text.length <= Math.max(room, LEAST_ROOM)) ?? ""}`.trim();
}

function sizes(glance: Glance): string {
  const unfounded = glance.unfounded === 1 ? "1 unfounded set" : `${glance.unfounded || "no"} unfounded sets`;
  return `${glance.true.toLocaleString("en")} true · ${glance.false.toLocaleString("en")} false · ${unfounded}`;
}

export function registerGlance(adapter: Adapter): vscode.Disposable[] {
  const item = (id: string, name: string, priority: number) =>
    Object.assign(vscode.window.createStatusBarItem(id, vscode.StatusBarAlignment.Left, priority), { name });
  const state = item("sizes", "ASP State", -1);
  const move = item("move", "ASP Last Move", -2);
  const color = new vscode.ThemeColor("terminal.ansiGreen");
  const mark = vscode.window.createTextEditorDecorationType({ after: { margin: "0 0 0 2em", color } });
  let glance: Glance | undefined;

  function decorate(editor: vscode.TextEditor): void {
    const { document } = editor;
    if (!glance || !hasPlace(glance) || !isIn(glance, document) || !adapter.knows(document)) {
      return editor.setDecorations(mark, []);
    }
    const end = document.validatePosition(new vscode.Position(glance.endLine - 1, Number.MAX_SAFE_INTEGER));
    const after = { contentText: afterRule(glance, LINE_WIDTH - end.character) };
    editor.setDecorations(mark, [{ range: new vscode.Range(end, end), renderOptions: { after } }]);
  }

  async function update(): Promise<void> {
    const found = await adapter.ask("asp/glance", { frameId: adapter.frameId }).catch(() => undefined);
    glance = adapter.session && found;
    vscode.window.visibleTextEditors.forEach(decorate);
    state.hide();
    move.hide();
    if (glance) {
      state.text = sizes(glance);
      state.show();
    }
    if (glance?.move.label) {
      move.text = `$(check) ${withoutIcons(`${glance.move.label} made ${effect(glance)}`)}`;
      move.tooltip = effect(glance, Infinity);
      move.show();
    }
  }

  return [
    state,
    move,
    mark,
    adapter.onDidChange(update),
    vscode.window.onDidChangeVisibleTextEditors((editors) => editors.forEach(decorate)),
  ];
}
