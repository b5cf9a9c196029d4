/** Wires the parts together. They only present what the adapter says: all logic is there. */
import * as vscode from "vscode";
import { Adapter, command } from "./adapter";
import { Diagnosis } from "./diagnosis";
import { registerEditor } from "./editor";
import { ExpectationStatus } from "./expectation";
import { registerGlance } from "./glance";
import { LanguageServer } from "./languageServer";
import { activeFile, Launcher, registerLaunching } from "./launching";
import { Picture } from "./picture";
import { Problems } from "./problems";
import { profileOfActiveFile } from "./profile";
import { Programs } from "./programs";
import { registerProgramStatus } from "./programStatus";
import { Python } from "./python";
import { run } from "./running";
import { registerSettings } from "./settings";
import { Testing } from "./testing";
import { AssignmentView } from "./views/assignment";
import { ComputationView } from "./views/computation";
import { ExplanationView } from "./views/explanation";
import { InstancesView } from "./views/instances";
import { JumpListView } from "./views/jumpList";

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("dap-asp");
  const python = new Python(context, log);
  const programs = new Programs(context.workspaceState);
  const launcher = new Launcher(python, programs);
  const adapter = new Adapter();
  const assignment = new AssignmentView(adapter);
  const diagnosis = new Diagnosis(adapter);
  const explanation = new ExplanationView(adapter, diagnosis, () => profileOfActiveFile(python, programs));
  const parts = [
    adapter,
    assignment,
    diagnosis,
    new InstancesView(adapter, assignment),
    new JumpListView(adapter),
    new ComputationView(adapter, launcher),
    new Problems(adapter),
    explanation,
    new ExpectationStatus(adapter, launcher, () => explanation.explainSymptom()),
    new LanguageServer(python, programs, log),
    new Picture(adapter),
    new Testing(python),
  ];
  context.subscriptions.push(
    log,
    ...parts.flatMap((part) => part.register()),
    ...registerLaunching(context, python, programs, launcher),
    ...registerProgramStatus(programs),
    registerSettings(adapter, programs),
    ...registerEditor(adapter),
    ...registerGlance(adapter),
    command("runFile", (uri?: vscode.Uri) =>
      explanation.showResult(run(uri?.fsPath ?? activeFile(), launcher, python)),
    ),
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
