// The tutorial works as it is written.
import { test } from "node:test";
import { Editor } from "./editor.mjs";
import { repairAViolation, seeAnUnfoundedSet, stepAndChoose } from "./tutorial.mjs";

test("the tutorial", async (context) => {
  const editor = await Editor.start();
  context.after(() => editor.stop());
  await editor.step(context, "a breakpoint, steps and a choice", () => stepAndChoose(editor));
  await editor.step(context, "an unfounded set", () => seeAnUnfoundedSet(editor));
  await editor.step(context, "a violation and its repair", () => repairAViolation(editor));
});
