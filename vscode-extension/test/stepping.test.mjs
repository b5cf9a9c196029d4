import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Editor, eventually } from "./editor.mjs";

const OTHER_EXTENSION = {
  name: "other-asp",
  publisher: "other",
  version: "1.0.0",
  engines: { vscode: "*" },
  contributes: { languages: [{ id: "asp", extensions: [".lp", ".asp"] }] },
};
const FILES = {
  "warned.lp": "n(0).\na :- missing.\nb(1/X) :- n(X).\n",
  "large.lp": "n(1..100000).\nm(X) :- n(X).\n",
};

test("stepping through the tour, beside another ASP extension", async (context) => {
  const editor = await Editor.start({
    settings: { "workbench.colorTheme": "Default Light Modern" },
    files: FILES,
    extensions: { "other.other-asp-1.0.0": OTHER_EXTENSION },
  });
  context.after(() => editor.stop());
  const { page } = editor;
  const step = (name, body) => editor.step(context, name, body);

  await step("F9, F5 and F10 work without a launch.json, and the panes follow", async () => {
    await editor.open("tour.lp");
    await editor.press("Control+Shift+D");
    await editor.breakpoint("guest(P) :- friend");
    await editor.press("F5");
    await editor.stoppedAt("next: guest(ann)");
    await editor.press("F10");
    await editor.stoppedAt("next: guest(bob)");
    await editor.expand("Variables", "True atoms");
    await editor.expand("Variables", "guest/1");
    await eventually(async () => assert.ok((await editor.rows("Variables")).includes("guest(ann) = true (new)")));
    const frames = await editor.rows("Call Stack");
    assert.match(frames[1], /^step 2: guest\(ann\).*tour\.lp 13/);
    assert.match(frames[2], /^jump 1: 6 instances.*tour\.lp 9/);
  });

  await step("rules are tinted and counted, and values show inline and in hovers", async () => {
    await eventually(async () =>
      assert.deepEqual((await editor.lineEnds()).sort(), [
        "1 active",
        "1 active",
        "2 active",
        "✓ true: guest(ann) · false: away(ann)",
      ]),
    );
    assert.equal((await editor.tints()).size, 2);
    await editor.line("P = bob").waitFor();
    await page.mouse.move(...(await editor.pointAt("guest(P) :- friend", "riend(P)")));
    await page.locator(".debug-hover-widget", { hasText: "true" }).waitFor();
    await editor.screenshot("tour light");
    await page.mouse.move(700, 600);
  });

  await step("active instances follow the cursor, and can be filtered", async () => {
    await editor.command("Focus on Active Instances View");
    await editor.click(":- dish(D), not served");
    await editor.row("Active Instances", ":- dish(salad), not served(salad).").waitFor();
    await editor.action("Active Instances", "Filter");
    await page.locator(".quick-input-box input").fill("D = cake");
    await editor.press("Enter");
    await eventually(async () => {
      assert.deepEqual(await editor.rows("Active Instances"), [":- dish(cake), not served(cake).cannot be applied"]);
    });
  });

  await step("Step This Rule, and truth values from the keyboard", async () => {
    await editor.contextMenu("guest(P) :- friend", "Step This Rule");
    await editor.stoppedAt("next: 1 { bring(ann,cake)");
    await editor.row("Truth Assignment", "true, decided").waitFor();
    // A key that comes while the view is redrawn is lost, so each is pressed until it shows.
    const pressOnRow = (row, key, result) =>
      eventually(async () => {
        if (!(await result.isVisible())) {
          await editor.command("Focus on Truth Assignment View");
          for (const one of ["Home", ...Array(row).fill("ArrowDown"), key]) {
            await editor.press(one);
          }
          await result.waitFor({ timeout: 6000 });
        }
      });
    const note = (text) => editor.pane("Truth Assignment").getByText(text);
    await pressOnRow(1, "Enter", editor.row("Truth Assignment", /bring\(ann,cake\)\s*true/));
    await pressOnRow(2, "Space", note("above the upper bound 1"));
    await pressOnRow(3, "Enter", note("guest(ann) cannot be false"));
    await editor.screenshot("truth assignment light");
    await editor.press("Home");
    await editor.press("Enter");
    await editor.row("Call Stack", "step 4").waitFor();
    await editor.row("Variables", "bring/2").waitFor();
  });

  await step("Step and Jump on rows, the jump list, and Jump Through Selection", async () => {
    await editor.collapse("Watch", "Breakpoints");
    await editor.expand("Computation", "3 forced moves");
    await editor.row("Computation", "jump 1").click();
    await editor.stoppedAt("next: guest(ann)");
    await editor.rowAction("Active Instances", "guest(bob)", "Step");
    await editor.row("Computation", "step 5 · current").waitFor();
    await editor.stoppedAt("next: guest(ann)");
    await editor.row("Computation", "not finished").waitFor();
    await editor.rowAction("Active Instances", "guest(ann)", "Jump");
    await editor.stoppedAt("next: 1 { bring(ann,cake)");
    await editor.contextMenu("1 { bring(P,D)", "Add to Jump List");
    await editor.contextMenu("happy(P) :- guest", "Add to Jump List");
    await editor.row("Jump List", "happy(P)").waitFor();
    await editor.action("Jump List", "Jump Through");
    await editor.stoppedAt("next: served(");
    await editor.click("served(D) :- bring");
    await editor.press("Home");
    await editor.press("Shift+End");
    await editor.command("Jump Through Selection");
    await editor.stoppedAt("next: happy(ann)");
    await editor.row("Computation", "jump 8 · current").waitFor();
    await editor.row("Computation", "not finished").click();
    await editor.row("Computation", "step 4").waitFor();
  });

  await step("why and why not are trees that lead to the source", async () => {
    await editor.contextMenu("happy(P) :- guest", "Why Is This Atom True?", "served(cake)");
    await editor.row("Explanation", "is chosen").waitFor();
    await editor.row("Explanation", "served(cake) :- bring").click();
    await page.locator(".statusbar").getByText("Ln 16").waitFor();
    await editor.screenshot("why light");
    await editor.contextMenu(":- dish(D), not served", "Why Is This Rule Not Active?");
    await editor.row("Explanation", "not served(cake) fails").waitFor();
    await editor.expand("Variables", "True atoms");
    await editor.expand("Variables", "away/1");
    await editor.row("Variables", "away(cem)").click({ button: "right" });
    await editor.menu("Why Is This Atom True?");
    await editor.row("Explanation", "away(cem) is true").waitFor();
  });

  await step("a computation is saved, all is cleared at the end, and it is resumed", async () => {
    const accept = async () => {
      await eventually(async () =>
        assert.match(await page.locator(".quick-input-box input").inputValue(), /computation\.json$/),
      );
      await page.locator(".quick-input-widget").getByRole("button", { name: "OK" }).click();
    };
    await editor.command("Save Computation");
    await accept();
    await eventually(() => assert.ok(existsSync(join(editor.folder, "computation.json"))));
    await editor.end();
    await eventually(async () => assert.deepEqual([await editor.lineEnds(), await editor.tints()], [[], new Set()]));
    await editor.pane("Computation").waitFor({ state: "hidden" });
    await editor.click("guest(P) :- friend");
    await editor.press("F5");
    await editor.stoppedAt("next: guest(ann)");
    await editor.command("Resume a Saved Computation");
    await accept();
    await editor.stoppedAt("next: happy(ann)");
    await editor.end();
  });

  await step("the grounder's warnings join those of the language server in Problems", async () => {
    await editor.open("warned.lp");
    await editor.press("F5");
    await editor.stoppedAt("an answer set");
    await editor.command("Focus on Problems View");
    const problems = page.locator(".markers-panel");
    await problems.getByText("is undefined for some values").waitFor();
    await problems.getByText("Nothing defines missing/0").waitFor();
    await problems.getByText("does not occur in any rule head").waitFor({ state: "detached" });
    await editor.end();
  });

  await step("with 100,000 atoms the views come in pages", async () => {
    await editor.open("large.lp");
    await editor.press("F5");
    await editor.stoppedAt("next: m(1)");
    await editor.press("F10");
    await editor.stoppedAt("next: m(2)");
    await eventually(async () => assert.deepEqual(await editor.lineEnds(), ["99,999 active", "✓ true: m(1)"]));
    await editor.command("Focus on Active Instances View");
    await editor.row("Active Instances", "m(3) :- n(3).").waitFor();
    assert.equal(await editor.row("Active Instances", "m(3)").getAttribute("aria-setsize"), "101");
    await editor.expand("Variables", "True atoms");
    await editor.row("Variables", "100,000 atoms").waitFor();
    await editor.screenshot("large light");
  });
});
