import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { Editor, PYTHON } from "./editor.mjs";

/** A folder to be the whole PATH, so that the test decides which Python there is. */
function emptyPath(context) {
  const folder = mkdtempSync(join(tmpdir(), "dap-asp-path-"));
  context.after(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, "bin"));
  return folder;
}

test("first use, with nothing installed", async (context) => {
  const folder = emptyPath(context);
  const env = { PATH: join(folder, "bin"), VSCODE_CLI: "1" }; // the latter keeps the login shell's PATH out
  const editor = await Editor.start({ settings: { "dap-asp.python": "" }, env });
  context.after(() => editor.stop());
  const dialog = (text) => editor.page.locator(".monaco-dialog-box", { hasText: text });

  await editor.step(context, "opening a file asks nothing, and the language status says what is missing", async () => {
    await editor.open("tour.lp");
    await editor.page.locator('.statusbar-item [aria-label*="dap-asp is not set up"]').waitFor();
    assert.equal(await editor.page.locator(".monaco-dialog-box, .notification-list-item").count(), 0);
  });

  await editor.step(context, "without Python it says what to do", async () => {
    await editor.command("Debug This File");
    await dialog("needs Python 3.10 or later").waitFor();
    await editor.screenshot("no python");
    await editor.press("Escape");
  });

  await editor.step(context, "with a bare Python it makes its own environment", async () => {
    execFileSync(PYTHON, ["-m", "venv", "--without-pip", join(folder, "bare")]);
    writeFileSync(join(folder, "python3"), `#!/bin/sh\nexec "${join(folder, "bare/bin/python")}" "$@"\n`, {
      mode: 0o755,
    });
    symlinkSync(join(folder, "python3"), join(folder, "bin/python3"));
    await editor.click("friend(ann)");
    await editor.press("F5");
    await dialog("Set up dap-asp?").waitFor();
    await editor.screenshot("offer");
    await dialog("Set up dap-asp?").getByRole("button", { name: "Set Up" }).click();
    await editor.page.locator(".notification-list-item", { hasText: "Setting up dap-asp" }).waitFor();
    await editor.stoppedAt("next: guest(ann)", 180_000);
    await editor.page.locator('.statusbar-item [aria-label*="marked while you type."]').waitFor();
    await editor.end();
  });

  await editor.step(context, "the walkthrough opens the tour, which needs no second set-up", async () => {
    await editor.command("Open Walkthrough");
    await editor.quickRow("Debug an answer-set program").click();
    await editor.page.getByRole("button", { name: "Open the Tour", exact: true }).click();
    await editor.click("friend(ann)");
    await editor.press("F5");
    await editor.stoppedAt("next: guest(ann)");
    await editor.screenshot("walkthrough");
    await editor.end();
  });

  await editor.step(context, "a theory's package is added when it is needed", async () => {
    const configuration = {
      type: "asp",
      request: "launch",
      name: "Schedule",
      program: "schedule.lp",
      theory: "clingo-dl",
    };
    mkdirSync(join(editor.folder, ".vscode"));
    writeFileSync(join(editor.folder, ".vscode/launch.json"), JSON.stringify({ configurations: [configuration] }));
    await editor.page.locator(".start-debug-action-item", { hasText: "Schedule" }).waitFor();
    await editor.press("F5");
    await dialog("This needs clingo-dl").getByRole("button", { name: "Set Up" }).click();
    await editor.stoppedAt("next: task(saw,2).", 180_000);
  });
});

test("an untrusted workspace", async (context) => {
  const marker = join(emptyPath(context), "ran");
  const files = {
    ".vscode/settings.json": JSON.stringify({ "dap-asp.python": "./python" }),
    python: `#!/bin/sh\n: > "${marker}"\n`,
  };
  const settings = { "security.workspace.trust.startupPrompt": "never", "dap-asp.python": "" };
  const editor = await Editor.start({
    files,
    settings,
    trusted: false,
    env: { PATH: "/nonexistent", VSCODE_CLI: "1" },
  });
  context.after(() => editor.stop());
  execFileSync("chmod", ["+x", join(editor.folder, "python")]);

  await editor.step(context, "runs neither its interpreter nor the debugger", async () => {
    await editor.open("tour.lp");
    await editor.command("Set Up the Debugger");
    await editor.page.locator(".notification-list-item", { hasText: "needs Python 3.10" }).waitFor();
    await editor.command("Debug This File");
    await editor.page.locator(".monaco-dialog-box", { hasText: "needs Python 3.10" }).waitFor();
    assert.ok(!existsSync(marker));
  });
});

test("an untrusted workspace, for a user who has a Python", async (context) => {
  const marker = join(emptyPath(context), "ran");
  const code = `open(${JSON.stringify(marker)}, "w")\n`;
  const files = {
    ".vscode/settings.json": JSON.stringify({ "dap-asp.python": "./python" }),
    python: `#!/bin/sh\n: > "${marker}"\n`,
    "pygls.py": code,
    "scripted.lp": `#script (python)\n${code}#end.\nfloor(5..1).\n`,
  };
  const settings = { "security.workspace.trust.startupPrompt": "never" };
  const editor = await Editor.start({ files, settings, trusted: false });
  context.after(() => editor.stop());
  execFileSync("chmod", ["+x", join(editor.folder, "python")]);

  await editor.step(context, "has its mistakes marked, and none of its code runs", async () => {
    await editor.open("scripted.lp");
    await editor.page.locator(".editor-instance .squiggly-warning").waitFor();
    await editor.command("Run This File");
    await editor.page.locator(".notification-list-item", { hasText: "this script would run Python code" }).waitFor();
    await editor.command("Debug This File");
    await editor.page.locator(".monaco-dialog-box", { hasText: "trust" }).waitFor();
    assert.ok(!existsSync(marker));
  });
});
