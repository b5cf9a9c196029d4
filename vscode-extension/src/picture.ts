/** The picture of the selected state. It is laid out here and shown as an image, so nothing in it can run. */
import { randomUUID } from "node:crypto";
import { instance, type Viz } from "@viz-js/viz";
import * as vscode from "vscode";
import { type Adapter, command, messageOf } from "./adapter";

interface Content {
  images: { name: string; source: string }[];
  message: string;
}

function page(nonce: string): string {
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'">
<style nonce="${nonce}">
  body { padding: 8px; text-align: center; }
  img { max-width: 100%; max-height: calc(100vh - 24px); border-radius: 4px; background: white; }
  p { color: var(--vscode-descriptionForeground); white-space: pre-wrap; }
  p:empty { display: none; }
</style>
</head>
<body>
<p></p>
<div></div>
<script nonce="${nonce}">
  addEventListener("message", ({ data }) => {
    document.querySelector("p").textContent = data.message;
    const images = data.images.map(({ name, source }) => Object.assign(new Image(), { alt: name, src: source }));
    document.querySelector("div").replaceChildren(...images);
  });
  acquireVsCodeApi().postMessage("ready");
</script>
</body>
</html>`;
}

export class Picture {
  private panel?: vscode.WebviewPanel;
  private viz?: Promise<Viz>;
  private isDrawing = false;
  private isStale = false;

  constructor(private readonly adapter: Adapter) {}

  register(): vscode.Disposable[] {
    return [
      this.adapter.onDidBegin((session) => {
        void vscode.commands.executeCommand("setContext", "dap-asp.hasPicture", !!session.configuration.visualization);
        return session.configuration.visualization ? this.open() : undefined;
      }),
      this.adapter.onDidChange(() => (this.adapter.session ? void this.draw() : void this.panel?.dispose())),
      command("showPicture", () => this.open()),
    ];
  }

  private async open(): Promise<void> {
    if (this.panel) {
      return this.panel.reveal(undefined, true);
    }
    // Below the text rather than beside it: rules are long, and the side bars leave little width.
    if (vscode.window.tabGroups.all.length === 1) {
      await vscode.commands.executeCommand("vscode.setEditorLayout", {
        orientation: 1,
        groups: [{ size: 0.6 }, { size: 0.4 }],
      });
    }
    const where = { viewColumn: vscode.ViewColumn.Two, preserveFocus: true };
    this.panel = vscode.window.createWebviewPanel("dap-asp.picture", "State", where, {
      enableScripts: true,
      localResourceRoots: [],
    });
    this.panel.onDidDispose(() => (this.panel = undefined));
    this.panel.onDidChangeViewState(() => this.draw());
    this.panel.webview.onDidReceiveMessage(() => this.draw());
    this.panel.webview.html = page(randomUUID());
  }

  /** One at a time, so that quick steps do not queue up pictures. */
  private async draw(): Promise<void> {
    this.isStale = true;
    while (this.isStale && !this.isDrawing && this.panel?.visible) {
      [this.isDrawing, this.isStale] = [true, false];
      const content = await this.content().catch((error) => ({ images: [], message: messageOf(error) }));
      this.isDrawing = false;
      void this.panel?.webview.postMessage(content);
    }
  }

  private async content(): Promise<Content> {
    const { graphs } = await this.adapter.ask("asp/picture", { frameId: this.adapter.frameId });
    const viz = await (this.viz ??= instance());
    const images = graphs.map(({ name, dot }) => {
      const svg = viz.renderString(dot, { format: "svg" });
      return { name, source: `data:image/svg+xml;base64,${Buffer.from(svg).toString("base64")}` };
    });
    return { images, message: images.length > 0 ? "" : "There is nothing to draw in this state yet." };
  }
}
