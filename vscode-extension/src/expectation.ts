/** Saying what the answer set should have, or should not have together. The status bar shows what has been said. */
import { basename } from "node:path";
import * as vscode from "vscode";
import { type Adapter, command, nextEvent, withoutIcons } from "./adapter";
import { atomAt, type VariableContext } from "./editor";
import { activeFile, type Launcher } from "./launching";
import type { Expectation, Requests } from "./protocol";

const LONGEST_STATUS = 50;
const MOST_WAITS = 4;
const WAIT_MILLISECONDS = 250;
const TYPE_THEM = "$(edit) Type literals…";

function describe({ expect, expectFile, reject, case: testCase }: Expectation): string[] {
  const expected = [...expect, ...(expectFile ? [basename(expectFile)] : [])];
  return [
    ...(expected.length > 0 ? [`Expected: ${expected.join(", ")}`] : []),
    ...(reject.length > 0 ? [`Not together: ${reject.join(", ")}`] : []),
    ...(testCase ? [`Case: ${basename(testCase)}`] : []),
  ];
}

interface AtomItem extends vscode.QuickPickItem {
  atom: string;
}

/** It also returns the text of the filter, as people type their literals there. */
function pickAtoms(items: AtomItem[]): Promise<{ picked: readonly AtomItem[]; typed: string }> {
  const pick = vscode.window.createQuickPick<AtomItem>();
  pick.title = "Which atoms should not be together in an answer set?";
  pick.placeholder = "Tick atoms, or type literals and press Enter";
  pick.canSelectMany = true;
  pick.items = items;
  pick.selectedItems = items.filter((item) => item.picked);
  return new Promise((resolve) => {
    pick.onDidAccept(() => {
      resolve({ picked: pick.selectedItems, typed: pick.value.trim() });
      pick.hide();
    });
    pick.onDidHide(() => {
      resolve({ picked: [], typed: "" });
      pick.dispose();
    });
    pick.show();
  });
}

export class ExpectationStatus {
  private readonly item = vscode.window.createStatusBarItem("expectation", vscode.StatusBarAlignment.Left, 5);

  constructor(
    private readonly adapter: Adapter,
    private readonly launcher: Launcher,
    private readonly explain: () => Promise<void>,
  ) {}

  register(): vscode.Disposable[] {
    Object.assign(this.item, { name: "ASP Expectation", command: "dap-asp.clearExpectation" });
    return [
      this.item,
      this.adapter.onDidChange(() => this.update().catch(() => this.item.hide())),
      command("expect", (context?: VariableContext) => this.expect(context)),
      command("reject", (context?: VariableContext) => this.reject(context)),
      command("clearExpectation", () => this.clear()),
    ];
  }

  private async update(): Promise<void> {
    const lines = describe(await this.adapter.ask("asp/expectation", {}));
    const text = lines.join(" · ");
    this.item.text = `$(target) ${withoutIcons(text.length > LONGEST_STATUS ? `${text.slice(0, LONGEST_STATUS)}…` : text)}`;
    this.item.tooltip = [...lines, "Click to clear."].join("\n");
    return lines.length > 0 ? this.item.show() : this.item.hide();
  }

  private async expect(context?: VariableContext): Promise<void> {
    const { ground, written } = await atomAt(this.adapter, context);
    const prompt = "What should the answer set have? Write atoms without variables, such as `a(1), not b`.";
    const literals = ground ?? (await vscode.window.showInputBox({ prompt, value: written }));
    if (literals) {
      const earlier = this.adapter.session ? (await this.adapter.ask("asp/expectation", {})).expect : [];
      await this.set({ expect: [...earlier, literals] });
    }
  }

  private async reject(context?: VariableContext): Promise<void> {
    const { ground, written } = await atomAt(this.adapter, context);
    const shown = this.adapter.session ? (await this.adapter.ask("asp/shown", {})).atoms : [];
    const atoms = [...new Set([...(ground ? [ground] : []), ...shown])];
    const items = atoms.map((atom) => ({ label: withoutIcons(atom), atom, picked: atom === ground }));
    const typing = { label: TYPE_THEM, atom: "", picked: false };
    const { picked, typed } = items.length > 0 ? await pickAtoms([...items, typing]) : { picked: [typing], typed: "" };
    let literals: string | undefined = picked.flatMap(({ atom }) => atom || []).join(", ");
    if (picked.includes(typing) || (!literals && typed)) {
      const prompt = "What should no answer set have? Variables are allowed, as in `in(X,R), in(Y,R), X != Y`.";
      const value = literals || (picked.includes(typing) ? written : typed);
      literals = await vscode.window.showInputBox({ prompt, value });
    }
    if (literals) {
      await this.set({ reject: [literals] });
    }
  }

  private async set(wanted: { expect?: string[]; reject?: string[] }): Promise<void> {
    if (!this.adapter.session) {
      return this.launcher.start(activeFile(), { ...wanted, stopOnEntry: false });
    }
    await this.change(wanted);
  }

  /** The explanation has to be about the stop that follows. */
  private async change(wanted: Requests["asp/expect"][0]): Promise<void> {
    const before = this.adapter.frameId;
    await this.adapter.ask("asp/expect", wanted);
    for (let waits = 0; waits < MOST_WAITS && [before, undefined].includes(this.adapter.frameId); waits++) {
      await nextEvent(this.adapter.onDidChange, WAIT_MILLISECONDS);
    }
    await this.explain();
  }

  private async clear(): Promise<void> {
    const { expect, expectFile, reject } = await this.adapter.ask("asp/expectation", {});
    const items = [
      ...expect.map((literals, index) => ({
        label: withoutIcons(`Stop expecting ${literals}`),
        wanted: { expect: expect.filter((_, other) => other !== index) },
      })),
      ...(reject.length > 0 ? [{ label: withoutIcons(`Allow ${reject.join(", ")}`), wanted: { reject: [] } }] : []),
    ];
    if (items.length === 0 && !expectFile) {
      throw new Error("There is nothing to clear. To change a test case, edit its file.");
    }
    const all = { label: "Clear all", wanted: { expect: [], reject: [], keepFile: false } };
    const picked = await vscode.window.showQuickPick([all, ...items], { title: "Clear the expectation" });
    if (picked) {
      await this.change(picked.wanted);
    }
  }
}
