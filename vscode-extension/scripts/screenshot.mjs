// Takes the screenshots of the README and of the tutorial in a real VS Code.
import { join } from "node:path";
import { Editor, ROOT } from "../test/editor.mjs";
import { walkToTheBug } from "../test/maze.mjs";
import { repairAViolation, seeAnUnfoundedSet, stepAndChoose } from "../test/tutorial.mjs";

const IMAGES = join(ROOT, "docs/images");

async function inEditor(theme, walk) {
  const editor = await Editor.start({ settings: { "workbench.colorTheme": theme } });
  try {
    await walk(editor);
  } catch (error) {
    await editor.screenshot("failed screenshot");
    throw error;
  } finally {
    await editor.stop();
  }
}

await inEditor("Default Light Modern", async (editor) => {
  for (const part of [stepAndChoose, seeAnUnfoundedSet, repairAViolation]) {
    await part(editor, (name) => editor.screenshot(name, IMAGES));
  }
});

await inEditor("Default Dark Modern", async (editor) => {
  await walkToTheBug(editor);
  await editor.expand("Variables", "True atoms");
  await editor.page.frameLocator("iframe.webview").frameLocator("#active-frame").locator("img").waitFor();
  await editor.screenshot("maze", IMAGES);
});
