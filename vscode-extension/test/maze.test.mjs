import assert from "node:assert/strict";
import { test } from "node:test";
import { Editor, eventually } from "./editor.mjs";
import { walkToTheBug } from "./maze.mjs";

const FILES = {
  "markup.lp": 'name("<img src=x onerror=alert(1)> {{7*7}}").\n',
  "markup-picture.lp": "node(a). attr(node,a,label,N) :- name(N).\n",
};

test("the maze", async (context) => {
  const editor = await Editor.start({ settings: { "workbench.colorTheme": "Default Dark Modern" }, files: FILES });
  context.after(() => editor.stop());
  const { page } = editor;
  const webview = page.frameLocator("iframe.webview").frameLocator("#active-frame");
  const picture = async () =>
    Buffer.from((await webview.locator("img").getAttribute("src")).split(",")[1], "base64").toString();

  await editor.step(context, "is walked to its planted bug, with a picture of each state", async () => {
    await walkToTheBug(editor, async (place) => {
      const hasFloors = place === "violation";
      await eventually(async () => assert.equal((await picture()).includes('fill="#ffffff"'), hasFloors));
      await editor.screenshot(`maze ${place} dark`);
    });
    // On a slow machine VS Code fetches the stack twice, and then shows the box only once the frame is selected.
    await editor.row("Call Stack", "violated:").click();
    await page.locator(".exception-widget", { hasText: "Violated instance" }).waitFor();
    await eventually(async () => assert.match((await editor.lineEnds()).join(), /violated/));
    await editor.row("Computation", "no answer set").waitFor();
  });

  await editor.step(context, "an older frame shows its own picture", async () => {
    await editor.row("Call Stack", "jump 3").click();
    await eventually(async () => assert.ok(!(await picture()).includes('fill="#ffffff"')));
    await editor.end();
    await page.locator("iframe.webview").waitFor({ state: "detached" });
  });

  await editor.step(context, "the debug button starts it, and atoms' text stays text in a picture", async () => {
    await editor.open("markup.lp");
    await page.locator('.editor-actions [aria-label^="Debug"]').first().click();
    await editor
      .quickRow("markup.lp")
      .waitFor({ timeout: 3000 })
      .then(
        () => editor.press("Enter"),
        () => {},
      );
    await editor.stoppedAt("an answer set");
    await eventually(async () => assert.match(await picture(), /&lt;img src=x onerror=alert\(1\)&gt; \{\{7\*7\}\}/));
    const policy = await webview.locator('meta[http-equiv="Content-Security-Policy"]').getAttribute("content");
    assert.match(policy, /^default-src 'none'; img-src data:;/);
  });
});
