// Microsoft's own test client, which knows nothing of this adapter.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { DebugClient } from "@vscode/debugadapter-testsupport";
import { PYTHON, ROOT } from "./editor.mjs";

test("DebugClient hits a breakpoint, steps back, and runs to the end", async (context) => {
  const client = new DebugClient(join(PYTHON, "../dap-asp"), "serve", "asp");
  client.defaultTimeout = 30_000;
  await client.start();
  context.after(() => client.stop());
  const path = join(ROOT, "examples/tour.lp");
  const stopAfter = async (request) => (await Promise.all([client.waitForEvent("stopped"), request()]))[0].body;

  await client.hitBreakpoint({ program: path, stopOnEntry: false }, { path, line: 19 });
  await stopAfter(() => client.nextRequest({ threadId: 1 }));
  const happy = async () => (await client.evaluateRequest({ expression: "happy(ann)", context: "watch" })).body.result;
  assert.equal(await happy(), "true");
  await stopAfter(() => client.stepBackRequest({ threadId: 1 }));
  assert.equal(await happy(), "undecided");
  await client.setBreakpointsRequest({ source: { path }, breakpoints: [] });
  assert.equal((await stopAfter(() => client.continueRequest({ threadId: 1 }))).description, "succeeded");
  await Promise.all([client.waitForEvent("terminated"), client.continueRequest({ threadId: 1 })]);
});
