/** The link to the adapter that is being debugged with: typed requests, and events for the views. */
import type { DebugProtocol } from "@vscode/debugprotocol";
import * as vscode from "vscode";
import { pathOf } from "./places";
import type { Diagnostic, Failure, Requests, Rule } from "./protocol";

export const TYPE = "asp";

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Notifications and views' messages turn `[text](command:x)` into a link, and they quote users' atoms. */
export function withoutLinks(text: string): string {
  return text.replaceAll("](", "]\u200b(");
}

/** Quick picks and the status bar turn `$(name)` into an icon. */
export function withoutIcons(text: string): string {
  return text.replaceAll("$(", "\\$(");
}

export function showError(error: unknown): void {
  if (!(error instanceof vscode.CancellationError)) {
    void vscode.window.showErrorMessage(withoutLinks(messageOf(error)));
  }
}

/** Registers a command whose refusal is shown as the adapter words it. */
export function command<A extends unknown[]>(name: string, action: (...args: A) => unknown): vscode.Disposable {
  return vscode.commands.registerCommand(`dap-asp.${name}`, async (...args: A) => {
    try {
      await action(...args);
    } catch (error) {
      showError(error);
    }
  });
}

/** Resolves at the event's next firing, or after the time. */
export function nextEvent(event: vscode.Event<unknown>, milliseconds: number): Promise<void> {
  return new Promise((resolve) => {
    const listener = event(() => finish());
    const timer = setTimeout(() => finish(), milliseconds);
    const finish = () => {
      listener.dispose();
      clearTimeout(timer);
      resolve();
    };
  });
}

export class Adapter implements vscode.DebugAdapterTrackerFactory {
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly began = new vscode.EventEmitter<vscode.DebugSession>();
  private readonly reread = new vscode.EventEmitter<Diagnostic[]>();
  private readonly excepted = new vscode.EventEmitter<void>();
  private readonly failed = new vscode.EventEmitter<[vscode.DebugSession, Failure]>();
  private readonly stopped = new Set<string>();
  private readonly edited = new Set<string>();
  /** The state, the selected frame or the session is another one now. */
  readonly onDidChange = this.changed.event;
  /** A session has stopped for the first time. */
  readonly onDidBegin = this.began.event;
  /** The files have been read, at a launch or a restart, with these warnings. */
  readonly onDidRead = this.reread.event;
  /** A violation, an unmet expectation or an unfounded set has stopped it. */
  readonly onDidRaise = this.excepted.event;
  /** The files could not be read. After a restart, the debugger still has the program as it was. */
  readonly onDidFail = this.failed.event;

  register(): vscode.Disposable[] {
    return [
      vscode.debug.registerDebugAdapterTrackerFactory(TYPE, this),
      vscode.debug.onDidChangeActiveStackItem(() => this.notify()),
      vscode.debug.onDidChangeActiveDebugSession(() => this.notify()),
      vscode.debug.onDidTerminateDebugSession((session) => {
        this.stopped.delete(session.id);
        this.notify();
      }),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (this.session && contentChanges.length > 0 && !this.edited.has(document.uri.fsPath)) {
          this.edited.add(document.uri.fsPath);
          this.notify();
        }
      }),
    ];
  }

  createDebugAdapterTracker(session: vscode.DebugSession): vscode.DebugAdapterTracker {
    return {
      onDidSendMessage: (message: DebugProtocol.Event) => {
        if (message.event === "asp/diagnostics") {
          this.edited.clear();
          this.reread.fire((message.body as { diagnostics: Diagnostic[] }).diagnostics);
        } else if (message.event === "asp/error") {
          this.failed.fire([session, message.body as Failure]);
        } else if (message.event === "stopped" || message.event === "invalidated") {
          const isFirst = !this.stopped.has(session.id);
          this.stopped.add(session.id);
          this.notify();
          if (isFirst) {
            this.began.fire(session);
          }
          if ((message.body as { reason?: string }).reason === "exception") {
            this.excepted.fire();
          }
        }
      },
    };
  }

  private pending?: NodeJS.Timeout;

  /** One stop brings several of the editor's events, and a held key brings many stops. */
  private notify(): void {
    void vscode.commands.executeCommand("setContext", "dap-asp.debugging", this.session !== undefined);
    clearTimeout(this.pending);
    this.pending = setTimeout(() => this.changed.fire(), 30);
  }

  get session(): vscode.DebugSession | undefined {
    const session = vscode.debug.activeDebugSession;
    return session && this.stopped.has(session.id) ? session : undefined;
  }

  get frameId(): number | undefined {
    const item = vscode.debug.activeStackItem;
    return item instanceof vscode.DebugStackFrame && item.session === this.session ? item.frameId : undefined;
  }

  /** The adapter's positions do not fit a document that has been edited since it was read. */
  knows(document: vscode.TextDocument): boolean {
    return this.session !== undefined && pathOf(document) !== "" && !this.isEdited(document.uri);
  }

  isEdited(uri: vscode.Uri): boolean {
    return this.edited.has(uri.fsPath);
  }

  async ask<K extends keyof Requests>(request: K, args: Requests[K][0]): Promise<Requests[K][1]> {
    if (!this.session) {
      throw new Error("No answer-set program is being debugged.");
    }
    return (await this.session.customRequest(request, args)) as Requests[K][1];
  }

  /** The rules that the selections touch. A cursor between rules means the first one on its line. */
  async selectedRules(editor: vscode.TextEditor, count = 0): Promise<Rule[]> {
    if (!this.knows(editor.document)) {
      throw new Error("This file has been edited. Restart the debugger to read it again.");
    }
    const path = pathOf(editor.document);
    const found = new Map<number, Rule>();
    for (const { start, end, isEmpty } of editor.selections) {
      const lines = { path, line: start.line + 1, endLine: end.line + 1 };
      const columns = { column: start.character + 1, endColumn: end.character + 1 };
      let { rules } = await this.ask("asp/rules", { ...lines, ...columns, count });
      if (isEmpty) {
        rules = rules.length > 0 ? rules.slice(-1) : (await this.ask("asp/rules", { ...lines, count: 1 })).rules;
      }
      rules.forEach((rule) => found.set(rule.id, rule));
    }
    return [...found.values()];
  }

  async rulesInEditor(): Promise<[Rule, ...Rule[]]> {
    const editor = vscode.window.activeTextEditor;
    const [first, ...others] = editor ? await this.selectedRules(editor) : [];
    if (!first) {
      throw new Error("Put the cursor in a rule of the program first.");
    }
    return [first, ...others];
  }
}
