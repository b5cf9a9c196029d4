// The tutorial of docs/guide.md, step by step. Its screenshots are taken on this walk.
import assert from "node:assert/strict";
import { eventually } from "./editor.mjs";

async function hasStatus(editor, pattern) {
  await eventually(async () => assert.match(await editor.status(), pattern));
}

export async function stepAndChoose(editor, look = async () => {}) {
  await editor.open("tour.lp");
  await editor.press("Control+Shift+D");
  await editor.breakpoint("guest(P) :- friend");
  await editor.press("F5");
  await editor.stoppedAt("next: guest(ann)");
  await editor.collapse("Watch", "Breakpoints", "Computation");
  await editor.press("F10");
  await editor.stoppedAt("next: guest(bob)");
  await editor.expand("Variables", "True atoms");
  await editor.row("Variables", "guest/1").waitFor();
  await look("step");

  await editor.press("F10");
  await editor.stoppedAt("next: 1 { bring(ann,cake)");
  await editor.command("Focus on Truth Assignment View");
  await editor.row("Truth Assignment", /bring\(ann,cake\)\s*false/).waitFor();
  for (const key of ["Home", "ArrowDown", "Space"]) {
    await editor.press(key);
  }
  await editor.row("Truth Assignment", /bring\(ann,cake\)\s*true/).waitFor();
  await look("choice");
  await editor.press("F10");
  await editor.statusBar("made true: bring(ann,cake)").waitFor();
  await editor.press("F5");
  await hasStatus(editor, /^succeeded/);
  await editor.end();
}

export async function seeAnUnfoundedSet(editor, look = async () => {}) {
  await editor.open("unfounded.lp");
  await editor.press("F5");
  await editor.stoppedAt("next: running(left)");
  await editor.press("F10");
  await editor.stoppedAt("next: running(right)");
  await editor.expand("Variables", "Unfounded sets");
  await editor.expand("Variables", "{running(right)}");
  await look("unfounded");
  await editor.press("F5");
  await hasStatus(editor, /^succeeded/);
  await editor.end();
}

export async function repairAViolation(editor, look = async () => {}) {
  await editor.open("colouring.lp");
  await editor.press("F5");
  await editor.stoppedAt("next: ");
  await editor.press("F5");
  await editor.stoppedAt("violated: :- border(");
  await editor.row("Explanation", "paint(A,C), paint(B,C)").waitFor();
  await editor.page.frameLocator("iframe.webview").frameLocator("#active-frame").locator("img").waitFor();
  await look("violation");
  await editor.row("Explanation", "Apply the repair").click();
  await hasStatus(editor, /^repaired/);
  await editor.end();
}
