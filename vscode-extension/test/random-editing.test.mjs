// Steps, moves in views, edits and restarts in a seeded order. After each, the screen has to agree with `asp/state`.
import assert from "node:assert/strict";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { Editor, eventually } from "./editor.mjs";

const TEXT = "n(1..2).\n1 { at(X,1..2) } 1 :- n(X).\nused(Y) :- at(_,Y).\n:- at(X,Y), at(Z,Y), X < Z.\n";
const VERSIONS = [
  TEXT,
  TEXT.replace(":- n(X).", ":- n(X), X > 0."),
  TEXT.replace("X < Z", "X <= Z"),
  TEXT.replace("at(X,1..2)", "at(X,2..3)"),
  TEXT.replace("at(_,Y).", "at(_,Y)"),
  TEXT.replace("at(_,Y).", "at(_,Z)."),
];
const PLAIN = { open: "in progress", succeeded: "succeeded", stuck: "stuck" };
const ACTIONS = 40;

/** An extension that writes the adapter's own answer to a file. */
const PROBE = {
  name: "probe",
  publisher: "test",
  version: "1.0.0",
  engines: { vscode: "^1.90.0" },
  main: "main.js",
  activationEvents: ["*"],
  contributes: { keybindings: [{ command: "probe.state", key: "f7" }] },
  code: `const vscode = require("vscode");
    exports.activate = () => vscode.commands.registerCommand("probe.state", async () => {
      const session = vscode.debug.activeDebugSession;
      const state = await session.customRequest("asp/state", {});
      require("fs").writeFileSync(session.configuration.cwd + "/.state", JSON.stringify(state));
    });`,
};

function dice(seed) {
  return (items) => {
    seed = (seed * 48271) % 2147483647;
    return items[seed % items.length];
  };
}

test("a random mix of steps, edits and restarts", async (context) => {
  const editor = await Editor.start({ files: { "random.lp": TEXT }, extensions: { probe: PROBE } });
  context.after(() => editor.stop());
  const pick = dice(Number(process.env.SEED ?? 1));
  const stateFile = join(editor.folder, ".state");

  async function askState() {
    rmSync(stateFile, { force: true });
    await editor.press("F7");
    await eventually(() => assert.ok(existsSync(stateFile)), 5);
    return JSON.parse(readFileSync(stateFile, "utf8"));
  }

  async function compare() {
    const [state, status] = [await askState(), await editor.status()];
    const isViolated = status.includes("rule violated");
    assert.ok(isViolated ? state.failed : status.includes(PLAIN[state.status]), `${status}, but ${state.status}`);
    assert.equal(status.includes("no answer set ahead"), state.failed, status);
    assert.ok(state.failed || (await editor.page.locator(".exception-widget").count()) === 0);
    assert.equal(await editor.statusBar(`${state.true.length} true · ${state.false.length} false`).count(), 1);
    return state;
  }

  async function editAndRestart() {
    await editor.replaceText(pick(VERSIONS));
    await editor.restart();
  }

  async function moveInView() {
    const rows = editor.view("Computation").locator(".monaco-list-row", { hasText: /^(step|jump|the empty)/ });
    await rows.nth(pick([...Array(await rows.count()).keys()])).click();
  }

  await editor.step(context, "the status is true after every action", async () => {
    await editor.open("random.lp");
    await editor.press("F5");
    await editor.stoppedAt("next: 1 { at(1,1)");
    await editor.collapse("Variables", "Watch", "Breakpoints");
    let state = await eventually(compare);
    for (let action = 0; action < ACTIONS; action++) {
      const jump = () => editor.press(state.status === "open" ? "F5" : "F10"); // At the end, F5 would finish.
      const step = () => editor.press("F10");
      await pick([step, step, jump, moveInView, editAndRestart, editAndRestart, () => editor.restart()])();
      await sleep(900);
      state = await eventually(compare, 15);
    }
  });
});
