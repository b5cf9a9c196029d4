// Programs as people run them: from Python, in a dialect, against cases, and too large to ground.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Editor, eventually } from "./editor.mjs";

const FILES = {
  "choose.dl": "node(1). node(2).\nin(X) v out(X) :- node(X).\n",
  "slow.lp": "n(1..60).\nfew(X) :- n(X), X < 3.\n{ many(X,Y,Z) } :- n(X), n(Y), n(Z).\n",
  "lunch.py": [
    "import clingo",
    "control = clingo.Control()",
    'control.add("""',
    "guest(1..2).",
    "hungry(G) :- guest(G).",
    "fed(G) :- hungry(G), G > 1.",
    ":- hungry(G), not fed(G).",
    '""")',
    "control.ground()",
    "print(control.solve())",
  ].join("\n"),
  "computed.py": 'import clingo\nc = clingo.Control()\nc.add(f"a({1 + 1}).\\nb(X) :- a(X).")\nc.ground()\nc.solve()\n',
};

test("other kinds of programs", async (context) => {
  const editor = await Editor.start({ settings: { "workbench.colorTheme": "Default Light Modern" }, files: FILES });
  context.after(() => editor.stop());
  const { page } = editor;
  const step = (name, body) => editor.step(context, name, body);

  await step("a breakpoint in a Python string is hit, and a repair is applied there", async () => {
    await editor.open("lunch.py");
    await editor.breakpoint("fed(G) :- hungry");
    await editor.command("Debug This File");
    await editor.stoppedAt("next: hungry(1)");
    await editor.press("F5");
    await editor.stoppedAt("violated: :- hungry(1)");
    await editor.row("Explanation", "Repair: ").waitFor();
    await editor.press("F5");
    await editor.stoppedAt("next: fed(2)");
    assert.match((await editor.rows("Call Stack"))[0], /lunch\.py 6/);
    await editor.line("G = 2").waitFor();
    await editor.screenshot("python string");
    await editor.rowAction("Explanation", "Repair: fed(G) :- hungry(G)", "Apply This Repair");
    await editor.row("Explanation", "Repair").waitFor({ state: "detached" });
    await editor.stoppedAt("an answer set");
    await editor.end();
  });

  await step("computed text is a read-only source, with the same marks", async () => {
    await editor.open("computed.py");
    await editor.command("Debug This File");
    await editor.stoppedAt("next: b(2)");
    await eventually(async () => assert.ok((await editor.lineEnds()).includes("1 active")));
    await editor.screenshot("computed text");
    await editor.end();
  });

  await step("a DLV file takes breakpoints", async () => {
    await editor.open("choose.dl");
    await editor.breakpoint("in(X) v out(X)");
    await editor.press("F5");
    await editor.stoppedAt("next: in(1) v out(1)");
    await editor.press("F5");
    await editor.stoppedAt("next: in(2) v out(2)");
    await editor.screenshot("dlv");
    await editor.end();
  });

  await step("a file is profiled without being debugged", async () => {
    await editor.open("slow.lp");
    await editor.command("Profile Grounding");
    await editor.row("Explanation", "The rules that cost most").waitFor();
    await eventually(async () => assert.match((await editor.rows("Explanation"))[1], /216,000 instances \{ many/));
    await editor.screenshot("profile");
  });

  await step("cases are tests, and Debug Test goes to the counterexample", async () => {
    await editor.command("Test: Run All Tests");
    await editor.command("Focus on Test Explorer View");
    const row = (text) => page.locator(".test-explorer .monaco-list-row", { hasText: text }).first();
    await row("student.lp").locator(".codicon-testing-failed-icon").waitFor();
    await eventually(async () => {
      if (!(await row("full.lp").isVisible())) {
        await row("student.lp").locator(".monaco-tl-twistie").click();
      }
      await row("full.lp").locator(".codicon-testing-passed-icon").waitFor({ timeout: 2000 });
    });
    await editor.screenshot("tests");
    await row("one-is-enough.lp").hover();
    await row("one-is-enough.lp").getByLabel("Debug Test").click();
    await editor.row("Explanation", "No answer set meets the expectation").waitFor();
    await editor.row("Explanation", ": seats { invite(P)").waitFor();
    await editor.screenshot("debug test");
  });
});
