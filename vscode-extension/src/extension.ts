/** Wires the parts together. They only present what the adapter says: all logic is there. */
import * as vscode from "vscode";
import { Adapter, command } from "./adapter";
import { registerEditor } from "./editor";
import { registerLaunching } from "./launching";
import { Picture } from "./picture";
import { AssignmentView } from "./views/assignment";
import { ComputationView } from "./views/computation";
import { ExplanationView } from "./views/explanation";
import { InstancesView } from "./views/instances";
import { JumpListView } from "./views/jumpList";

export function activate(context: vscode.ExtensionContext): void {
  const adapter = new Adapter();
  const assignment = new AssignmentView(adapter);
  const parts = [
    adapter,
    assignment,
    new InstancesView(adapter, assignment),
    new JumpListView(adapter),
    new ComputationView(adapter),
    new ExplanationView(adapter),
    new Picture(adapter),
  ];
  context.subscriptions.push(
    ...parts.flatMap((part) => part.register()),
    ...registerLaunching(context),
    ...registerEditor(adapter),
    command("runRow", (action: () => unknown) => action()),
    adapter.onDidBegin(async () => {
      await vscode.commands.executeCommand("setContext", "dap-asp.debugging", true);
      await vscode.commands.executeCommand("dap-asp.instances.open", { preserveFocus: true });
      // VS Code opens its debug view at a breakpoint, but not at the stop on entry.
      if (vscode.workspace.getConfiguration("debug").get("openDebug") !== "neverOpen") {
        await vscode.commands.executeCommand("workbench.debug.variablesView.open", { preserveFocus: true });
      }
    }),
  );
}
