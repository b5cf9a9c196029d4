// The first five minutes, on programs that are not among the examples, in the newest and in the oldest VS Code.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { Editor, eventually } from "./editor.mjs";

const ENCODING = `% Seat each guest at one table.
adult(G) :- guest(G,Age), Age >= 18.
1 { at(G,T) : table(T) } 1 :- guest(G,_).
watched(T) :- at(G,T), adult(G).
:- at(G,T), not adult(G), not watched(T).
:- rivals(G,H), at(G,T), at(H,T).
#show at/2.
`;
const FILES = {
  "wedding/seating.lp": ENCODING,
  "wedding/small.lp": "table(1..2).\nguest(ada,40). guest(bo,35). guest(cy,7). guest(di,62).\nrivals(ada,bo).\n",
  "slip.asp": `${ENCODING.replace("at(H,T).", "at(G,T).")}table(1..2). guest(ada,40). guest(bo,35). rivals(ada,bo).\n`,
  "choices.lp": "n(1..50).\n{ a(X) } :- n(X).\n",
  "broken.lp": "a.\nb :- a c.\n",
};

async function firstMinutes(context, version, theme) {
  const editor = await Editor.start({ settings: { "workbench.colorTheme": theme }, files: FILES, version });
  context.after(() => editor.stop());
  const { page } = editor;
  const step = (name, body) => editor.step(context, name, body);
  const look = (name) => editor.screenshot(`${version} ${name}`);

  await step("F5 on an encoding offers the instance beside it", async () => {
    await editor.open("wedding/seating.lp");
    await editor.command("Debug This File");
    await editor.quickRow("defines guest/2, rivals/2, table/1").waitFor();
    await look("input");
    await editor.press("Enter");
    await editor.stoppedAt("next: adult(ada)");
  });

  await step("the choice is remembered, and the facts are one jump that Step Back undoes", async () => {
    await editor.end();
    await editor.click("watched(T) :- at");
    await editor.press("F5");
    await editor.stoppedAt("next: adult(ada)");
    await editor.row("Call Stack", "jump 1: 7 instances").waitFor();
    await page.locator(".debug-toolbar, .sidebar").getByRole("button", { name: "Step Back" }).first().click();
    await editor.stoppedAt("next: table(1)");
    await editor.statusBar("0 true · 0 false").waitFor();
    await editor.row("Computation", "jump 1").click();
    await editor.stoppedAt("next: adult(ada)");
  });

  await step("a step shows what it changed", async () => {
    await editor.press("F10");
    await editor.statusBar("step 2 made true: adult(ada)").waitFor();
    await editor.statusBar("8 true · 0 false · no unfounded sets").waitFor();
    await eventually(async () => assert.ok((await editor.lineEnds()).includes("✓ true: adult(ada)")));
  });

  await step("the computation folds forced moves, and follows the current one", async () => {
    for (let move = 3; move <= 8; move++) {
      await editor.press("F10");
      await editor.statusBar(`step ${move} made`).waitFor();
      if (move === 5) {
        await editor.row("Computation", "4 forced moves").waitFor();
        await look("choice");
      }
    }
    const current = editor.row("Computation", "step 8 · current");
    await current.and(page.locator('[aria-selected="true"]')).waitFor();
    assert.equal(await editor.pane("Computation").locator(".codicon-circle-filled").count(), 0);
  });

  await step("another answer set is chosen from a list", async () => {
    await editor.command("Choose an Answer Set");
    await editor.quickRow("2: ").waitFor();
    await look("answers");
    await editor.quickRow("2: ").click();
    await editor.statusBar("step 8 made").waitFor({ state: "hidden" });
    await editor.stoppedAt("an answer set");
    await look("answer set");
    await editor.end();
  });

  await step("a violation comes with its reason, a suspect and the explanation", async () => {
    await editor.open("slip.asp");
    await editor.breakpoint("1 { at(G,T)");
    await editor.press("F5");
    await editor.stoppedAt("next: adult(ada)");
    await editor.press("F5");
    await editor.stoppedAt("next: 1 { at(ada,1)");
    await editor.command("Remove All Breakpoints");
    await editor.press("F5");
    await editor.stoppedAt("violated: :- rivals(");
    await editor.row("Explanation", "No answer set").waitFor();
    await editor.row("Explanation", "Repair: :- rivals(G,H)").waitFor();
    await editor.row("Call Stack", "violated:").click();
    const box = page.locator(".exception-widget");
    await box
      .filter({ hasText: "Its body holds because at(ada," })
      .filter({ hasText: /(Likely suspect|Best guess): slip\.asp:6/ })
      .waitFor();
    await editor.pane("Call Stack").getByText("rule violated, no answer set ahead").waitFor();
    await look("violation");
  });

  await step("the repair is a quick fix, and no view stays behind", async () => {
    await editor.end();
    await editor.pane("Computation").waitFor({ state: "hidden" });
    await editor.row("Explanation", "No answer set").waitFor({ state: "hidden" });
    assert.ok(!(await page.locator(".part.auxiliarybar").isVisible()));
    await eventually(async () => {
      await editor.click(":- rivals(G,H)", "rivals");
      await editor.press("Control+.");
      await page.locator(".action-widget", { hasText: "Repair by" }).waitFor({ timeout: 3000 });
    });
    await look("quick fix");
    await editor.press("Enter");
    await eventually(async () => {
      await editor.press("Control+S");
      assert.match(readFileSync(join(editor.folder, "slip.asp"), "utf8"), /:- rivals\(G,H\), .*at\(H,T\)/);
    });
  });

  await step("the computation keeps up with quick steps", async () => {
    await editor.open("choices.lp");
    await editor.press("F5");
    await editor.stoppedAt("next: { a(1)");
    for (let move = 2; move <= 40; move++) {
      await editor.press("F10");
      await editor.statusBar(`step ${move} made`).waitFor();
      await sleep((move * 130) % 350); // so that steps meet the editor's own refreshes in every phase
    }
    await editor.row("Computation", "step 40 · current").and(page.locator('[aria-selected="true"]')).waitFor();
    assert.deepEqual(await page.locator(".notification-list-item", { hasText: "registered" }).allInnerTexts(), []);
    await editor.end();
  });

  await step("a syntax error is shown at its place, without a dialog", async () => {
    await editor.open("broken.lp");
    await editor.press("F5");
    await page.locator(".marker-widget", { hasText: "unexpected `c`" }).waitFor();
    await editor.statusBar("Ln 2, Col 8").waitFor();
    await look("syntax error");
    assert.equal(await page.locator(".monaco-dialog-box").count(), 0);
  });
}

test("the first minutes", (context) => firstMinutes(context, "newest", "Default Dark Modern"));
test("the first minutes in the oldest VS Code", (context) => firstMinutes(context, "oldest", "Default Light Modern"));
