// Stepping, editing and restarting loses nothing, and the screen stays true.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Editor, eventually } from "./editor.mjs";

const CHOICE = "1 { at(X,1..3) } 1 :- n(X).";
const ROOKS = `n(1..3).\n${CHOICE}\nused(Y) :- at(_,Y).\n:- at(X,Y), at(Z,Y), X < Z.\n`;
const SLIP = "e(1,2). e(2,3).\n1 { c(N,1..2) } 1 :- N = 1..3.\n:- e(A,B), c(A,C), c(A,C).\n";
const FILES = {
  "rooks.lp": ROOKS,
  "slip.lp": SLIP,
  "closed.lp": SLIP,
  "shop/plan.lp": "1 { buy(I) : item(I) }.\n:- buy(I), sold(I).\n",
  "shop/items.lp": "item(pen;ink).\n",
  "shop/sold.lp": "sold(pen).\n",
  "clock.lp": "&diff { a - b } <= -1.\n&diff { b - a } <= -1.\n",
};

test("stepping, editing and restarting", async (context) => {
  const editor = await Editor.start({ files: FILES, settings: { "editor.minimap.enabled": true } });
  context.after(() => editor.stop());
  const { page } = editor;
  const step = (name, body) => editor.step(context, name, body);
  const status = (text) => eventually(async () => assert.equal(await editor.status(), text));

  await step("a typo at Restart is shown at its place, and the computation stays", async () => {
    await editor.open("rooks.lp");
    await editor.press("F5");
    await editor.stoppedAt("next: 1 { at(1,1)");
    for (const move of [2, 3, 4]) {
      await editor.press("F10");
      await editor.statusBar(`step ${move} made`).waitFor();
    }
    await editor.replaceText(ROOKS.replace("at(_,Y).", "at(_,Z)."));
    await editor.restart();
    await page.locator(".marker-widget", { hasText: "Y is unsafe" }).waitFor();
    await status("not restarted, in progress");
    await editor.screenshot("failed restart");
    await editor.press("Control+S");
    await editor.row("Call Stack", "step 4").waitFor();
    assert.ok(await page.locator(".squiggly-error").count());
  });

  await step("the next Restart works, and an edit of the stepped rule keeps its moves", async () => {
    await editor.replaceText(ROOKS.replace(CHOICE, "1 { at(R,1..3) } 1 :- n(R), R > 0."));
    await page.locator(".marker-widget").waitFor({ state: "hidden" });
    await editor.restart();
    await status("in progress");
    await editor.row("Call Stack", "step 4").waitFor();
    await editor.statusBar("6 true · 6 false").waitFor();
  });

  await step("moves that do not fit come back when the edit is undone", async () => {
    await editor.replaceText(ROOKS.replace("1..3) }", "4..6) }"));
    await editor.restart();
    await editor.statusBar("3 true · 0 false").waitFor();
    await editor.replaceText(ROOKS);
    await editor.restart();
    await editor.statusBar("6 true · 6 false").waitFor();
  });

  await step("an old answer is marked, and the views follow the selected frame", async () => {
    await editor.click("used(Y) :-");
    await editor.command("Why Is This Rule Active");
    await editor.row("Explanation", "whose body holds").waitFor();
    await editor.press("F10");
    await editor.row("Explanation", "This answer is about another state").waitFor();
    await editor.screenshot("old answer");
    await editor.command("Focus on Truth Assignment");
    await editor.row("Call Stack", "step 4").click();
    await editor.row("Truth Assignment", "at(3,1)").waitFor();
    await editor.row("Active Instances", "1 { at(3,1)").waitFor();
    await editor.screenshot("earlier frame");
    await editor.row("Truth Assignment", "An earlier state is selected").click();
    await editor.stoppedAt("next: 1 { at(3,1)");
  });

  await step("an answer set is chosen, and the branch that is left has a label", async () => {
    await editor.command("Choose an Answer Set");
    await page.locator('.quick-input-box input[placeholder*="also has: n(1)"]').waitFor();
    await editor.quickRow("4: ").click();
    await status("succeeded");
    await editor.row("Computation", "not finished:").waitFor();
    await editor.screenshot("branches");
    await editor.row("Computation", "jump 1").click();
    await status("in progress");
  });

  await step("an atom in Watch can get a data breakpoint, which says why it stops", async () => {
    await editor.action("Watch", "Add Expression");
    await page.keyboard.type("used(2)\n");
    await editor.row("Watch", "undecided").click({ button: "right" });
    await editor.screenshot("watch menu");
    await editor.menu("Break on Value Change");
    await editor.row("Breakpoints", "used(2)").waitFor();
    await editor.press("F5");
    await status("used(2) is now true, in progress");
  });

  await step("a saved computation is resumed without a running debugger", async () => {
    await editor.evaluate("save computation.json");
    await eventually(() => readFileSync(join(editor.folder, "computation.json")));
    await editor.end();
    await editor.click("used(Y) :-");
    await editor.command("Resume a Saved Computation");
    await page.locator(".quick-input-widget", { hasText: "OK" }).getByRole("button", { name: "OK" }).click();
    await editor.row("Computation", "answer set:").waitFor();
    await editor.end();
  });

  await step("after a repair the screen says so, and shows the answer set", async () => {
    await editor.open("slip.lp");
    await editor.press("F5");
    await editor.stoppedAt("next: 1 { c(1,1)");
    await editor.press("F5");
    await status("rule violated, no answer set ahead");
    await editor.row("Explanation", "Apply the repair").click();
    await status("repaired, succeeded");
    await page.locator(".exception-widget").waitFor({ state: "hidden" });
    await editor.screenshot("repaired");
    await editor.end();
  });

  await step("a quick fix does not outlive a change of its closed file", async () => {
    await editor.open("closed.lp");
    await editor.press("F5");
    await editor.stoppedAt("next: 1 { c(1,1)");
    await editor.press("F5");
    await editor.row("Explanation", "Apply the repair").waitFor();
    await editor.end();
    await page.locator(".squiggly-info").first().waitFor();
    await editor.command("Close All Editors");
    writeFileSync(join(editor.folder, "closed.lp"), `% Another line.\n${SLIP}`);
    await editor.open("closed.lp");
    await editor.line("Another line").waitFor();
    await page.locator(".squiggly-info").waitFor({ state: "detached" });
  });

  await step("the input is asked for before anything runs, and F5 in any of its files runs the program", async () => {
    await editor.open("shop/plan.lp");
    await editor.press("F5");
    await editor.quickRow("defines sold/1").getByRole("checkbox").click();
    assert.equal(await page.locator(".debug-call-stack .monaco-list-row").count(), 0);
    await editor.screenshot("several inputs");
    await page.locator(".quick-input-widget").getByRole("button", { name: "OK" }).click();
    await editor.stoppedAt("next: 1 { buy(ink)");
    await editor.end();
    await editor.open("shop/sold.lp");
    await editor.statusBar("plan.lp + items.lp + sold.lp").waitFor();
    await editor.press("F5");
    await editor.stoppedAt("next: 1 { buy(ink)");
    await editor.end();
  });

  await step("a button sets the theory, and its conflict has a box and an explanation", async () => {
    await editor.open("clock.lp");
    await editor.press("F5");
    await page.locator(".notification-list-item").getByRole("button", { name: "Use clingo-dl" }).click();
    await page.locator(".exception-widget", { hasText: "Theory conflict" }).waitFor();
    await editor.row("Explanation", "No answer set").waitFor();
    await editor.screenshot("theory conflict");
  });
});
