// Writing a program: mistakes are marked while it is typed, and it can be run.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Editor, eventually } from "./editor.mjs";

const TRIP = `#include "roads.lp".
% reached(T): the trip gets to *town* T.
reached(Y) :- reached(X), road(X,Y), not closed(Y).
reached(X) :- start(X).
{ closed(T) } :- road(_,T).
#show reached/1.
`;
const FILES = {
  "trip/trip.lp": TRIP,
  "trip/roads.lp": "start(bonn).\nroad(bonn,ulm). road(ulm,kiel).\n",
  "plan/plan.lp": "day(1..days).\n1 { on(T,D) : day(D) } 1 :- task(T).\n",
  "far/away/tasks.lp": "task(wash;cook).\n",
  "stuck.lp": "e(1,2). e(2,3).\n1 { c(N,1..2) } 1 :- N = 1..3.\n:- e(A,B), c(A,C), c(A,C).\n",
  ".vscode/launch.json": JSON.stringify({
    configurations: [
      {
        type: "asp",
        request: "launch",
        name: "Plan",
        program: ["${workspaceFolder}/plan/plan.lp", "far/away/tasks.lp"],
        consts: { days: 2 },
      },
    ],
  }),
};

for (const version of ["", "oldest"]) {
  test(`writing a program${version && ` in the ${version} VS Code`}`, async (context) => {
    const editor = await Editor.start({ files: FILES, version });
    context.after(() => editor.stop());
    const { page } = editor;
    const step = (name, body) => editor.step(context, name, body);
    const shot = (name) => editor.screenshot(`${name} ${version}`.trim());
    const saved = (name) => readFileSync(join(editor.folder, name), "utf8");
    const squiggles = page.locator(".editor-instance .squiggly-warning, .editor-instance .squiggly-error");
    const hover = (text, word, shown) =>
      eventually(async () => {
        await page.mouse.move(700, 700);
        await page.mouse.move(...(await editor.pointAt(text, word)), { steps: 3 });
        await page.locator(".monaco-hover", { hasText: shown }).first().waitFor({ timeout: 3000 });
      });

    await step("a hover has the comment as plain text, and the kinds", async () => {
      await editor.open("trip/trip.lp");
      await hover("reached(X) :- start", "eached", "the trip gets to *town* T");
      await page.locator(".monaco-hover", { hasText: "names such as bonn" }).first().waitFor();
      await shot("hover on a predicate");
      assert.equal(await squiggles.count(), 0);
    });

    await step("a mistake is marked as it is typed, and the quick fix mends it", async () => {
      await editor.click("#show reached");
      await editor.press("Control+End");
      await page.keyboard.type(":- not rea", { delay: 50 });
      await page.locator(".suggest-widget .monaco-list-row", { hasText: "reached/1" }).waitFor();
      await shot("completion");
      await page.keyboard.type("chd(ulm).", { delay: 50 });
      await hover("reachd", "eachd", "Did you mean `reached`?");
      await shot("mistake");
      await editor.click("reachd", "eachd");
      await editor.press("Control+.");
      await page.locator(".action-widget .monaco-list-row", { hasText: "to `reached`" }).waitFor();
      await shot("quick fix");
      await editor.press("Enter");
      await editor.line(":- not reached(ulm).").waitFor();
      await squiggles.waitFor({ state: "detached" });
    });

    await step("a predicate is renamed in all files of the program", async () => {
      await page.mouse.click(900, 600); // The hover covers the line.
      await editor.click("{ closed(T) }", "oad");
      await editor.press("F2");
      await page.locator(".rename-box input").fill("link");
      await editor.press("Enter");
      await editor.line("{ closed(T) } :- link(_,T).").waitFor();
      await editor.command("File: Save All");
      await eventually(() => assert.equal(saved("trip/roads.lp"), "start(bonn).\nlink(bonn,ulm). link(ulm,kiel).\n"));
    });

    await step("Run lists the answer sets", async () => {
      await page.locator(".editor-actions").getByLabel("Run This File").click();
      await editor.row("Explanation", "trip.lp has 2 answer sets.").waitFor();
      await editor.row("Explanation", "reached(bonn) reached(kiel) reached(ulm)").waitFor();
      await shot("run");
    });

    await step("Run gives the diagnosis where there is no answer set", async () => {
      await editor.open("stuck.lp");
      await editor.command("Run This File");
      await editor.row("Explanation", "stuck.lp has no answer set").waitFor();
      await editor.row("Explanation", ": :- e(A,B)").waitFor();
      await shot("run without an answer set");
      await editor.click(":- e(A,B)");
      await editor.press("End");
      await page.keyboard.type(" ");
      await editor.row("Explanation", "This answer is from before your last edit").waitFor();
      await editor.command("Revert File");
    });

    await step("a launch.json says which files and constants a program has", async () => {
      await editor.open("plan/plan.lp");
      await hover("day(1..days)", "ays)", "The launch arguments give it this value");
      await hover("task(T)", "ask(", "Input: facts state it");
      assert.equal(await squiggles.count(), 0);
    });
  });
}
