/** Truth Assignment: the atoms of the proposed instance, with a checkbox for each that is open. */
import * as vscode from "vscode";
import { type Adapter, command, messageOf } from "../adapter";
import type { Atom } from "../protocol";
import { earlierState, icon, moreRow, onClick, PAGE, Row, View } from "./rows";

const { Checked, Unchecked } = vscode.TreeItemCheckboxState;
const FOCUS_DELAY_MS = 300; // a stop moves the focus to the editor first

export class AssignmentView extends View<Atom> {
  private shown = PAGE;
  private note?: { about?: string; text: string };
  private instance?: string;

  constructor(adapter: Adapter) {
    super(adapter, "assignment", { manageCheckboxStateManually: true });
  }

  register(): vscode.Disposable[] {
    return [
      this.view,
      this.adapter.onDidChange(() => this.refresh()),
      this.view.onDidChangeCheckboxState(({ items }) => {
        items.forEach(([row, state]) => row.value && void this.set(row.value.atom, state === Checked));
      }),
      command("applyStep", () => this.apply()),
    ];
  }

  async choose(instance: number): Promise<void> {
    await this.adapter.ask("asp/pick", { instance });
    setTimeout(() => void this.focus(), FOCUS_DELAY_MS);
  }

  private async apply(): Promise<void> {
    await this.adapter.ask("next", { threadId: 1 });
  }

  private async set(atom: string, value: boolean): Promise<void> {
    const text = await this.adapter.ask("asp/set", { atom, value }).then(({ notes }) => notes.join(" "), messageOf);
    this.note = { about: this.instance, text };
    this.refresh();
  }

  protected async rows(): Promise<Row<Atom>[]> {
    const [{ text, atoms, total }, earlier] = await Promise.all([
      this.adapter.ask("asp/assignment", { count: this.shown, frameId: this.adapter.frameId }),
      earlierState<Atom>(this.adapter),
    ]);
    if (text !== this.instance) {
      [this.instance, this.note, this.shown] = [text, undefined, PAGE];
    }
    if (!text) {
      this.say("No instance can be applied.");
      return [];
    }
    this.say(this.note?.about === text ? this.note.text : undefined);
    const apply = new Row<Atom>("Apply", {
      id: "apply",
      description: text,
      tooltip: text,
      iconPath: icon("debug-step-over", "debugIcon.stepOverForeground"),
      command: onClick(() => this.apply()),
    });
    const showMore = () => {
      this.shown += PAGE;
      this.refresh();
    };
    const more = total > atoms.length ? [moreRow<Atom>(`Show more (${total - atoms.length} left)`, showMore)] : [];
    return [earlier ?? apply, ...atoms.map((atom) => this.row(atom, !earlier)), ...more];
  }

  private row(atom: Atom, isCurrent: boolean): Row<Atom> {
    const description = atom.lock ? `${atom.value}, ${atom.lock}` : String(atom.value);
    const looks = atom.lock
      ? { iconPath: icon("lock", "disabledForeground"), tooltip: atom.reason }
      : { checkboxState: atom.value ? Checked : Unchecked };
    const command = isCurrent ? onClick(() => this.set(atom.atom, !atom.value)) : undefined;
    return new Row(atom.atom, { id: `atom ${atom.atom}`, description, command, ...looks }, atom);
  }
}
