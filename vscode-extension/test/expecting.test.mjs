// Saying what is wrong with an answer set, and being led to the line to mend.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Editor, eventually } from "./editor.mjs";

const FILES = {
  "vote.lp": "age(ada,18). age(bo,30).\nmay_vote(P) :- age(P,A), A > 18.\n#show may_vote/1.\n",
  "rooms.lp": "talk(a;b). room(r1;r2).\n1 { in(T,R) : room(R) } 1 :- talk(T).\n#show in/2.\n",
  "exam/colour.lp": "1 { c(N,1..2) } 1 :- n(N).\n:- e(A,B), c(A,C), c(A,C).\n",
  "exam/cases/path.lp": "n(1..3). e(1,2). e(2,3).\n% count: 2\n",
};

test("expectations", async (context) => {
  const editor = await Editor.start({ files: FILES });
  context.after(() => editor.stop());
  const { page } = editor;
  const step = (name, body) => editor.step(context, name, body);
  const status = (text) => eventually(async () => assert.equal(await editor.status(), text));
  const toAnswerSet = async (file) => {
    await editor.open(file);
    await editor.press("F5");
    await editor.stoppedAt("next: ");
    await editor.press("F5");
    await status("succeeded");
  };

  await step("an atom that should be true leads to a suspect, and the expectation can be cleared", async () => {
    await toAnswerSet("vote.lp");
    await editor.command("This Should Be True");
    await page.locator(".quick-input-message", { hasText: "What should the answer set have?" }).waitFor();
    await page.locator(".quick-input-box input").fill("may_vote(ada)");
    await editor.press("Enter");
    await editor.statusBar("Expected: may_vote(ada)").waitFor();
    await editor.row("Explanation", ": may_vote(P) :- age(P,A), A > 18.").waitFor();
    await editor.screenshot("expected");
    await editor.statusBar("Expected: may_vote(ada)").click();
    await editor.quickRow("Clear all").click();
    await editor.statusBar("Expected:").waitFor({ state: "hidden" });
    await editor.row("Explanation", "There is no conflict").waitFor();
  });

  await step("a rule can be tried without, and the file stays", async () => {
    await editor.contextMenu("may_vote(P)", "Try Without This Rule", ":-");
    await editor.row("Explanation", "Lost: may_vote(bo)").waitFor();
    await editor.end();
  });

  await step("atoms that should not be together give the missing constraint", async () => {
    await toAnswerSet("rooms.lp");
    await editor.command("These Should Not Be Together");
    await editor.quickRow("Type literals").waitFor();
    await page.locator(".quick-input-box input").fill("in(a,r1), in(b,r1)");
    await editor.press("Enter");
    await page.locator(".quick-input-message", { hasText: "Variables are allowed" }).waitFor();
    assert.equal(await page.locator(".quick-input-box input").inputValue(), "in(a,r1), in(b,r1)");
    await editor.press("Enter");
    await editor.statusBar("Not together: in(a,r1), in(b,r1)").waitFor();
    await editor.row("Explanation", "An answer set is unwanted: it has in(a,r1), in(b,r1).").waitFor();
    await editor.row("Explanation", "Repair: add :- in(").waitFor();
    await editor.screenshot("rejected");
    assert.ok(!(await editor.rows("Explanation")).some((row) => row.includes("about another state")));
    await editor.row("Explanation", "Apply the repair").click();
    await status("repaired, in progress");
    await editor.end();
  });

  await step("a failed test has a button for its repair", async () => {
    await editor.command("Test: Run All Tests");
    const button = page.locator(".floating-click-widget", { hasText: "Apply the Repair" }).first();
    await page.locator(".part.panel .monaco-list-row", { hasText: "path.lp" }).first().waitFor({ timeout: 60_000 });
    await editor.open("exam/colour.lp");
    await editor.click(":- e(A,B)");
    await eventually(async () => {
      await editor.command("Peek Output");
      await button.waitFor({ timeout: 3000 });
    });
    await editor.screenshot("repair of a test");
    await button.click();
    await eventually(() => assert.match(readFileSync(join(editor.folder, "exam/colour.lp"), "utf8"), /c\(B,C\)/));
  });
});
