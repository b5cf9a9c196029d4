// A real VS Code (code-server) with the packaged extension, driven through Chromium.
import { execFileSync, spawn } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";

export const ROOT = resolve(import.meta.dirname, "../..");
export const PYTHON = process.env.DAP_ASP_PYTHON ?? join(ROOT, ".venv/bin/python");
const SCREENSHOTS = join(import.meta.dirname, "screenshots");
const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "remote.autoForwardPorts": false,
  "chat.disableAIFeatures": true,
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "extensions.autoCheckUpdates": false,
  "editor.minimap.enabled": false,
  "debug.toolBarLocation": "docked",
  "window.dialogStyle": "custom",
  "dap-asp.python": PYTHON,
};
const BROWSER_FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

function browserPath() {
  const folders = process.env.PATH.split(delimiter);
  const paths = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    folders.map((one) => join(one, name)),
  );
  return process.env.CHROMIUM ?? paths.find(existsSync);
}

/** Retries until the check stops throwing. */
export async function eventually(check, seconds = 30) {
  for (const deadline = Date.now() + 1000 * seconds; ; await sleep(150)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
    }
  }
}

export class Editor {
  /** The workspace is a copy of examples/, with `files` added. `extensions` maps names to manifests. */
  static async start({ settings = {}, files = {}, env = {}, extensions = {}, trusted = true, version = "" } = {}) {
    const editor = new Editor();
    const cache = execFileSync("bash", [join(import.meta.dirname, "install-vscode.sh"), version], {
      encoding: "utf8",
    }).trim();
    const home = (editor.home = realpathSync(mkdtempSync(join(tmpdir(), "dap-asp-editor-"))));
    editor.folder = join(home, "examples");
    cpSync(join(ROOT, "examples"), editor.folder, { recursive: true, filter: (path) => !path.includes(".vscode") });
    const write = (path, text) => (mkdirSync(dirname(path), { recursive: true }), writeFileSync(path, text));
    Object.entries(files).forEach(([name, text]) => write(join(editor.folder, name), text));
    for (const [name, { code = "", ...manifest }] of Object.entries(extensions)) {
      write(join(home, "extensions", name, "package.json"), JSON.stringify(manifest));
      write(join(home, "extensions", name, "main.js"), code);
    }
    for (const scope of ["User", "Machine"]) {
      write(join(home, "data", scope, "settings.json"), JSON.stringify({ ...SETTINGS, ...settings }));
    }

    const node = join(cache, "node/bin/node");
    const args = [join(cache, "server/out/node/entry.js"), "--config", join(home, "config.yaml")];
    args.push("--user-data-dir", join(home, "data"), "--extensions-dir", join(home, "extensions"));
    const options = { env: { ...process.env, EXTENSIONS_GALLERY: "{}", ...env }, detached: true };
    execFileSync(node, [...args, "--install-extension", join(ROOT, "vscode-extension/dap-asp.vsix")], options);
    args.push("--bind-addr", "127.0.0.1:0", "--auth", "none", "--disable-telemetry", "--disable-update-check");
    editor.server = spawn(
      node,
      [...args, "--disable-proxy", ...(trusted ? ["--disable-workspace-trust"] : [])],
      options,
    );
    try {
      await editor.#connect(trusted);
    } catch (error) {
      await editor.stop(); // Otherwise its processes would keep the test from ending.
      throw error;
    }
    return editor;
  }

  async #connect(trusted) {
    let printed = "";
    this.server.stdout.on("data", (data) => (printed += data));
    this.server.stderr.resume();
    const url = await eventually(() => /listening on (http\S+)/.exec(printed)[1]);

    this.browser = await chromium.launch({ executablePath: browserPath(), args: BROWSER_FLAGS });
    this.page = await this.browser.newPage({ viewport: { width: 1500, height: 900 } });
    this.page.setDefaultTimeout(30_000);
    await this.page.goto(`${url}?folder=${encodeURIComponent(this.folder)}`);
    await this.page.locator(".explorer-folders-view .monaco-list-row").first().waitFor({ timeout: 90_000 });
    if (trusted) {
      await this.#awaitDebuggers();
    }
  }

  /** Until VS Code has its debuggers, F5 only opens a view, and the palette lacks this command. */
  async #awaitDebuggers() {
    const title = "Debug: Start Without Debugging";
    await eventually(async () => {
      try {
        await this.#type(`>${title}`);
        await this.quickRow(title).waitFor({ timeout: 1000 });
      } finally {
        await this.press("Escape"); // An open palette gets no new commands.
      }
    }, 90);
  }

  async stop() {
    await this.browser?.close();
    process.kill(-this.server.pid, "SIGKILL");
    rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  /** Steps build on each other, so the first failure ends the test, and leaves a screenshot. */
  async step(context, name, body) {
    await context.test(name, { skip: this.hasFailed }, async () => {
      try {
        await body();
      } catch (error) {
        this.hasFailed = true;
        await this.screenshot(`failed ${name}`);
        throw error;
      }
    });
  }

  async screenshot(name, folder = SCREENSHOTS) {
    await sleep(700);
    await this.page.screenshot({ path: join(folder, `${name.replace(/\W+/g, "-")}.png`) });
  }

  press(keys) {
    return this.page.keyboard.press(keys);
  }

  async #type(typed) {
    await this.press("F1");
    const input = this.page.locator(".quick-input-box input");
    await input.waitFor({ timeout: 2000 });
    // Real keys would go into the program if a stop took the focus at this moment.
    await input.evaluate((element, text) => {
      element.value = text;
      element.dispatchEvent(new Event("input", { bubbles: true }));
    }, typed);
  }

  /** Types into the quick input, and accepts the row with this text. */
  async #quick(typed, row) {
    await eventually(async () => {
      await this.#type(typed);
      await this.quickRow(row).click({ timeout: 2000 });
    });
  }

  quickRow(text) {
    return this.page.locator(".quick-input-list .monaco-list-row", { hasText: text }).first();
  }

  command(title) {
    return this.#quick(`>${title}`, title);
  }

  async open(path) {
    const name = path.split("/").pop();
    await this.#quick(join(this.folder, path), name); // the oldest VS Code is installed without its file search
    await this.page.locator(".tab.active", { hasText: name }).first().waitFor();
    await this.page.locator(".editor-instance .view-line").first().waitFor();
  }

  line(text) {
    return this.page.locator(".editor-instance .view-line", { hasText: text }).first();
  }

  /** The middle of the first character of `word` in the line that has `text`. */
  async pointAt(text, word = text) {
    await this.line(text).waitFor();
    return this.line(text).evaluate((line, word) => {
      let offset = line.textContent.replaceAll("\u00a0", " ").indexOf(word);
      const walker = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
      while (walker.nextNode().length <= offset) {
        offset -= walker.currentNode.length;
      }
      const range = document.createRange();
      range.setStart(walker.currentNode, offset);
      range.setEnd(walker.currentNode, offset + 1);
      const { x, y, width, height } = range.getBoundingClientRect();
      return [x + width * 0.6, y + height / 2];
    }, word);
  }

  async click(text, word) {
    await this.page.mouse.click(...(await this.pointAt(text, word)));
  }

  async menu(item) {
    const entry = this.page.getByRole("menuitem", { name: item });
    await entry.hover();
    await sleep(200); // menus ignore a click that comes too soon
    await entry.click();
  }

  async contextMenu(text, item, word) {
    await this.page.mouse.click(...(await this.pointAt(text, word)), { button: "right" });
    await this.menu(item);
  }

  async breakpoint(text) {
    const marks = this.page.locator(".editor-instance .codicon-debug-breakpoint");
    await eventually(async () => {
      await this.click(text);
      await this.press("F9"); // an early one is dropped
      await marks.first().waitFor({ timeout: 2000 });
    });
  }

  pane(title) {
    return this.page.locator(".pane", { has: this.page.locator(`.pane-header[aria-label^="${title}"]`) });
  }

  /** A view that is alone in its container has no header. */
  view(title) {
    return title === "Explanation" ? this.page.locator(".part.panel") : this.pane(title);
  }

  row(title, text) {
    return this.view(title).locator(".monaco-list-row", { hasText: text }).first();
  }

  statusBar(text) {
    return this.page.locator(".statusbar-item", { hasText: text }).first();
  }

  async rows(title) {
    const rows = await this.view(title)
      .locator(".monaco-list-row")
      .evaluateAll((all) => all.sort((a, b) => a.dataset.index - b.dataset.index).map((row) => row.innerText));
    return rows.map((text) => text.replace(/\s+/g, " ").trim());
  }

  async expand(title, text) {
    await eventually(async () => {
      const row = this.row(title, text);
      if ((await row.getAttribute("aria-expanded")) !== "true") {
        await row.locator(".monaco-tl-twistie").click({ timeout: 2000 });
        await row.and(this.page.locator('[aria-expanded="true"]')).waitFor({ timeout: 2000 });
      }
    });
  }

  /** Lists have only the rows that are in sight, so a test makes room. */
  async collapse(...titles) {
    for (const title of titles) {
      await this.pane(title).locator('.pane-header[aria-expanded="true"] .title').first().click();
    }
  }

  async action(title, label) {
    await this.pane(title).locator(".pane-header").hover();
    await this.pane(title).locator(`.pane-header [aria-label^="${label}"]`).click();
  }

  async rowAction(title, text, label) {
    await eventually(async () => {
      await this.row(title, text).hover();
      await this.row(title, text).getByLabel(label, { exact: true }).click({ timeout: 1500 });
    });
  }

  /** Waits until the top frame has this text, and then for the views, which follow a moment later. */
  async stoppedAt(text, timeout = 30_000) {
    const top = this.page.locator('.debug-call-stack .monaco-list-row[data-index="0"]', { hasText: text });
    await top.waitFor({ timeout });
    await sleep(700);
  }

  /** The texts that decorations put after lines. */
  lineEnds() {
    return this.page
      .locator(".editor-instance .view-line span[class*='TextEditorDecorationType']")
      .evaluateAll((all) => all.map((one) => getComputedStyle(one, "::after").content.replaceAll('"', "")))
      .then((texts) => texts.filter((text) => text !== "none"));
  }

  /** The different background colours of decorated rules. */
  async tints() {
    const colours = await this.page
      .locator(".editor-instance .view-overlays [class*='TextEditorDecorationType']")
      .evaluateAll((all) => all.map((one) => getComputedStyle(one).backgroundColor));
    return new Set(colours.filter((colour) => colour !== "rgba(0, 0, 0, 0)"));
  }

  /** The text beside the Call Stack's title. */
  async status() {
    return this.pane("Call Stack").locator(".call-stack-state-message .label").textContent();
  }

  async replaceText(text) {
    await this.command("Focus Active Editor Group");
    await this.press("Control+A");
    await this.page.locator(":focus").evaluate((input, text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", text);
      input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
    }, text);
    await sleep(300);
    await this.press("Control+S");
    await this.page.locator(".tab.active.dirty").waitFor({ state: "detached" });
  }

  restart() {
    return this.press("Control+Shift+F5");
  }

  async evaluate(line) {
    await this.command("Focus on Debug Console View");
    await this.page.keyboard.type(line);
    await this.press("Escape");
    await this.press("Enter");
  }

  async end() {
    await this.press("Shift+F5");
    await this.page.locator(".debug-call-stack .monaco-list-row").first().waitFor({ state: "detached" });
  }
}
