/** The rows of the Explanation view for suspects and repairs. */
import * as vscode from "vscode";
import { type Diagnosis, percent } from "../diagnosis";
import { fileAndLine, goToSource, hasPlace } from "../places";
import type { Repair, Suspect } from "../protocol";
import { icon, onClick, Row } from "./rows";

const { Collapsed } = vscode.TreeItemCollapsibleState;

function suspectRow(suspect: Suspect, label: string): Row<Repair> {
  return new Row(`${label}${suspect.text}`, {
    description: [
      percent(suspect.probability),
      ...(hasPlace(suspect) ? [fileAndLine(suspect)] : []),
      suspect.reason,
    ].join(" · "),
    tooltip: `${suspect.text}\n${suspect.reason}`,
    iconPath: icon("search", "editorWarning.foreground"),
    command: hasPlace(suspect) ? onClick(() => goToSource(suspect)) : undefined,
  });
}

function repairRow(repair: Repair, label: string): Row<Repair> {
  const fields = {
    description: `${fileAndLine(repair)} · clingo confirms: ${repair.confirmed}`,
    tooltip: `${repair.text}\nThis is ${repair.change}. Check that it is what you meant.`,
    iconPath: icon("lightbulb-autofix", "editorLightBulbAutoFix.foreground"),
    contextValue: "repair",
    command: onClick(() => goToSource(repair)),
  };
  return new Row(`${label}${repair.text}`, fields, repair);
}

function applyRow(repair: Repair, diagnosis: Diagnosis): Row<Repair> {
  return new Row("Apply the repair and restart", {
    iconPath: icon("check", "testing.iconPassed"),
    command: onClick(() => diagnosis.apply(repair)),
  });
}

/** There are few rows, so that the conflict below them stays in sight. */
export function findingRows(diagnosis: Diagnosis, narrow: () => unknown): Row<Repair>[] {
  const {
    suspects = [],
    repairs = [],
    otherRepairs: unlikely = [],
    searching,
    remark,
    decided,
    canAsk,
  } = diagnosis.findings ?? {};
  const [suspect, ...otherSuspects] = suspects;
  const [repair] = repairs;
  const guesses = repair || searching ? [] : unlikely.slice(0, 1);
  const otherRepairs = [...repairs.slice(1), ...unlikely.slice(guesses.length)];
  if (!suspect) {
    return [];
  }
  const others = [...otherSuspects.map((one) => suspectRow(one, "")), ...otherRepairs.map((one) => repairRow(one, ""))];
  const question = new Row<Repair>("Answer a question to tell the suspects apart", {
    iconPath: icon("question"),
    command: onClick(narrow),
  });
  const questions = canAsk && otherSuspects.length > 0 && !searching ? [question] : [];
  others.push(...(decided ? questions : []));
  const cancel = onClick(() => diagnosis.start(true));
  const count = (number: number, noun: string) => number > 0 && `${number} more ${noun}${number === 1 ? "" : "s"}`;
  const counts = [count(otherSuspects.length, "suspect"), count(otherRepairs.length, "edit")].filter(Boolean);
  const more = new Row<Repair>(counts.join(", ") || "No more suspects", {
    id: "others",
    description: searching ? "still searching" : undefined,
    iconPath: icon("ellipsis"),
    collapsibleState: others.length > 0 ? Collapsed : undefined,
    children: () => Promise.resolve(others),
  });
  const state: Partial<Row<Repair>> = searching
    ? { iconPath: icon("loading~spin"), description: "click to stop", command: cancel }
    : { iconPath: icon("lightbulb", "disabledForeground") };
  const first = [
    suspectRow(suspect, decided ? "Likely suspect: " : "Best guess: "),
    ...(decided ? [] : questions),
    ...(repair ? [repairRow(repair, "Repair: "), applyRow(repair, diagnosis)] : [new Row<Repair>(remark ?? "", state)]),
    ...guesses.map((one) => repairRow(one, "Guessed edit: ")),
  ];
  return others.length > 0 || searching ? [...first, more] : first;
}
