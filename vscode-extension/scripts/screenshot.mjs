// Takes the README's screenshot in a real VS Code.
import { join } from "node:path";
import { Editor, ROOT } from "../test/editor.mjs";
import { walkToTheBug } from "../test/maze.mjs";

const editor = await Editor.start({ settings: { "workbench.colorTheme": "Default Dark Modern" } });
try {
  await walkToTheBug(editor);
  await editor.expand("Variables", "True atoms");
  await editor.page.frameLocator("iframe.webview").frameLocator("#active-frame").locator("img").waitFor();
  await editor.screenshot("screenshot", join(ROOT, "docs"));
} finally {
  await editor.stop();
}
