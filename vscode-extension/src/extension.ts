/** Wires the parts together. They only present what the adapter says: all logic is there. */
import * as vscode from "vscode";
import { Adapter, command } from "./adapter";
import { Diagnosis } from "./diagnosis";
import { registerEditor } from "./editor";
import { registerGlance } from "./glance";
import { Inputs } from "./inputs";
import { registerLaunching } from "./launching";
import { Picture } from "./picture";
import { registerProblems } from "./problems";
import { profileOfActiveFile } from "./profile";
import { Python } from "./python";
import { Testing } from "./testing";
import { AssignmentView } from "./views/assignment";
import { ComputationView } from "./views/computation";
import { ExplanationView } from "./views/explanation";
import { InstancesView } from "./views/instances";
import { JumpListView } from "./views/jumpList";

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("dap-asp");
  const python = new Python(context, log);
  const inputs = new Inputs(context.workspaceState);
  const adapter = new Adapter();
  const assignment = new AssignmentView(adapter);
  const diagnosis = new Diagnosis(adapter);
  const parts = [
    adapter,
    assignment,
    diagnosis,
    new InstancesView(adapter, assignment),
    new JumpListView(adapter),
    new ComputationView(adapter),
    new ExplanationView(adapter, diagnosis, () => profileOfActiveFile(python, inputs)),
    new Picture(adapter),
    new Testing(python),
  ];
  context.subscriptions.push(
    log,
    ...parts.flatMap((part) => part.register()),
    ...registerLaunching(context, adapter, python, inputs),
    ...registerEditor(adapter),
    ...registerGlance(adapter),
    ...registerProblems(adapter),
    command("runRow", (action: () => unknown) => action()),
    adapter.onDidBegin(async () => {
      // VS Code opens its debug view at a breakpoint, but not at the stop on entry.
      if (vscode.workspace.getConfiguration("debug").get("openDebug") !== "neverOpen") {
        await vscode.commands.executeCommand("setContext", "dap-asp.debugging", true);
        await vscode.commands.executeCommand("dap-asp.computation.focus", { preserveFocus: true });
      }
    }),
  );
}
