/** What the debugger shows in the text: tints and counts, inline values, and hovers. */
import * as vscode from "vscode";
import { type Adapter, command, TYPE } from "./adapter";
import { hasPlace, isIn, pathOf, rangeOf } from "./places";
import type { Rule, Span } from "./protocol";

const MARGIN_LINES = 100;
const MOST_RULES = 2000;

function tint(background: string, ruler: string, more: vscode.DecorationRenderOptions = {}) {
  return vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor(`dapAsp.${background}`),
    overviewRulerColor: new vscode.ThemeColor(ruler),
    borderRadius: "3px",
    ...more,
  });
}

function counts(rules: Rule[], document: vscode.TextDocument): vscode.DecorationOptions[] {
  const lines = new Map<number, { active: number; violated: boolean }>();
  for (const rule of rules) {
    const sum = lines.get(rule.endLine) ?? { active: 0, violated: false };
    lines.set(rule.endLine, { active: sum.active + rule.active, violated: sum.violated || rule.violated });
  }
  return [...lines].map(([line, { active, violated }]) => {
    const end = document.validatePosition(new vscode.Position(line - 1, Number.MAX_SAFE_INTEGER));
    const count = `${active.toLocaleString("en")} active`;
    const contentText = !violated ? count : active > 1 ? `✗ violated · ${count}` : "✗ violated";
    const color = new vscode.ThemeColor(violated ? "editorError.foreground" : "editorCodeLens.foreground");
    return { range: new vscode.Range(end, end), renderOptions: { after: { contentText, color } } };
  });
}

function registerDecorations(adapter: Adapter): vscode.Disposable[] {
  const error = "editorError.foreground";
  const active = tint("activeRule", "editorInfo.foreground");
  const constraint = tint("activeConstraint", "editorWarning.foreground");
  const violated = tint("violatedRule", error, { outline: "1px solid", outlineColor: new vscode.ThemeColor(error) });
  const count = vscode.window.createTextEditorDecorationType({ after: { margin: "0 0 0 2em", fontStyle: "italic" } });

  async function decorate(editor: vscode.TextEditor): Promise<void> {
    const { document, visibleRanges } = editor;
    const line = Math.max(1, (visibleRanges[0]?.start.line ?? 0) - MARGIN_LINES);
    const endLine = (visibleRanges.at(-1)?.end.line ?? 0) + MARGIN_LINES;
    const query = {
      path: pathOf(document),
      line,
      endLine,
      onlyActive: true,
      count: MOST_RULES,
      frameId: adapter.frameId,
    };
    const answer = adapter.knows(document) ? await adapter.ask("asp/rules", query).catch(() => undefined) : undefined;
    const rules = (adapter.knows(document) && answer?.rules) || [];
    const styleOf = (rule: Rule) => (rule.violated ? violated : rule.constraint ? constraint : active);
    for (const style of [active, constraint, violated]) {
      editor.setDecorations(style, rules.filter((rule) => styleOf(rule) === style).map(rangeOf));
    }
    editor.setDecorations(count, counts(rules, document));
  }

  let scrolling: NodeJS.Timeout | undefined;
  const decorateAll = () => vscode.window.visibleTextEditors.forEach((editor) => void decorate(editor));
  return [
    active,
    constraint,
    violated,
    count,
    adapter.onDidChange(decorateAll),
    vscode.window.onDidChangeVisibleTextEditors(decorateAll),
    vscode.window.onDidChangeTextEditorVisibleRanges(() => {
      clearTimeout(scrolling);
      scrolling = adapter.session && setTimeout(decorateAll, 100);
    }),
  ];
}

function expressionAt(adapter: Adapter, document: vscode.TextDocument, { line, character }: vscode.Position) {
  return adapter.ask("asp/expressionAt", {
    source: { path: pathOf(document) },
    line: line + 1,
    column: character + 1,
  });
}

/** What a menu of the Variables pane passes to a command. */
export interface VariableContext {
  variable?: { evaluateName?: string };
}

/** The atom that a command was called on. `ground` is missing if it still has variables. */
export async function atomAt(
  adapter: Adapter,
  context?: VariableContext,
): Promise<{ ground?: string; written?: string }> {
  const editor = vscode.window.activeTextEditor;
  const isInEditor = !context?.variable && editor && adapter.knows(editor.document);
  const found = isInEditor ? await expressionAt(adapter, editor.document, editor.selection.active) : {};
  return { ground: context?.variable?.evaluateName ?? found.ground ?? undefined, written: found.expression };
}

function registerValues(adapter: Adapter, language: string): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.languages.registerEvaluatableExpressionProvider(language, {
      async provideEvaluatableExpression(document, position) {
        const found = adapter.knows(document) ? await expressionAt(adapter, document, position) : {};
        return found.expression
          ? new vscode.EvaluatableExpression(rangeOf(found as Span), found.expression)
          : undefined;
      },
    }),
    vscode.languages.registerInlineValuesProvider(language, {
      async provideInlineValues(document, _, { frameId }) {
        const arrow = adapter.knows(document) ? await adapter.ask("asp/arrow", { frameId }) : {};
        const values = Object.entries(arrow.bindings ?? {}).map(([name, value]) => `${name} = ${value}`);
        const isHere = hasPlace(arrow) && isIn(arrow, document);
        return isHere && values.length > 0 ? [new vscode.InlineValueText(rangeOf(arrow), values.join(", "))] : [];
      },
    }),
  );
}

export function registerEditor(adapter: Adapter): vscode.Disposable[] {
  let inPython: vscode.Disposable | undefined; // only meanwhile, or Python's own debugger would lose its hovers
  return [
    ...registerDecorations(adapter),
    registerValues(adapter, TYPE),
    adapter.onDidChange(() => {
      if (adapter.session) {
        inPython ??= registerValues(adapter, "python");
      } else {
        inPython?.dispose();
        inPython = undefined;
      }
    }),
    command("watchAtom", async () => {
      const atom = await vscode.window.showInputBox({ prompt: "The atom, with values for its variables" });
      return atom && adapter.ask("evaluate", { expression: `watch ${atom}`, context: "repl" });
    }),
    command("jumpSelection", async () => {
      await adapter.ask("asp/jump", { rules: (await adapter.rulesInEditor()).map((rule) => rule.id) });
    }),
  ];
}
