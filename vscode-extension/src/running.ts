/** Runs a program without stepping. It lists the answer sets, or gives the diagnosis. */
import { dirname } from "node:path";
import * as vscode from "vscode";
import { percent } from "./diagnosis";
import { extrasOf, filesOf, folderOf, type Launcher } from "./launching";
import { entryOf, type Printed } from "./printed";
import type { Entry } from "./protocol";
import type { Python } from "./python";

const MOST_ANSWER_SETS = 20;
const MOST_ROWS = 200; // of one answer set
const ROW_WIDTH = 110;

interface AnswerSet {
  atoms: string[];
  cost: number[];
}

interface Report {
  answerSet: string[] | null;
  answerSets: AnswerSet[];
  exhausted: boolean;
  conflict?: Printed;
  suspects?: (Printed & { reason: string; probability: number })[];
  repairs?: { text: string; confirmed: string; edits: Printed[] }[];
}

/** These are the launch arguments that the extension can remember for a program. */
function flagsOf({ theory, dialect, allowScripts, plugins }: vscode.DebugConfiguration): string[] {
  if (allowScripts && !vscode.workspace.isTrusted) {
    throw new Error("Scripts run only in a trusted workspace.");
  }
  return [
    ...(theory ? [`--theory=${String(theory)}`] : []),
    ...(dialect ? [`--dialect=${String(dialect)}`] : []),
    ...(allowScripts ? ["--allow-scripts"] : []),
    ...((plugins ?? []) as string[]).map((path) => `--plugin=${path}`),
  ];
}

/** Undefined means that the user has cancelled. */
export async function run(path: string, launcher: Launcher, python: Python): Promise<Entry | undefined> {
  const configuration = await launcher.configuration(path);
  if (!configuration) {
    return undefined;
  }
  const folder = folderOf(path);
  const listing = [`--models=${MOST_ANSWER_SETS}`, "--opt-mode=optN", `--cwd=${folder?.uri.fsPath ?? dirname(path)}`];
  const args = ["check", ...filesOf(configuration), ...listing, ...flagsOf(configuration)];
  const extras = extrasOf({ ...configuration, visualization: undefined });
  const options = { location: vscode.ProgressLocation.Notification, title: "Running", cancellable: true };
  await vscode.workspace.saveAll();
  const report = await vscode.window.withProgress(options, (_, token) =>
    python.report<Report>(folder, args, token, extras),
  );
  return entryOf(report.answerSet ? answerSets(report, configuration.name) : diagnosis(report, configuration.name));
}

function answerSets({ answerSet, answerSets: listed, exhausted }: Report, name: string): Printed {
  const found = listed.length > 0 ? listed : [{ atoms: answerSet ?? [], cost: [] }];
  const count = `${found.length} answer set${found.length === 1 ? "" : "s"}`;
  const hasCosts = found.some((one) => one.cost.length > 0);
  const text = hasCosts
    ? `${name} has ${count} with the lowest cost found${exhausted ? "" : ". There may be more"}.`
    : `${name} has ${count}${exhausted ? "" : ", and there may be more"}.`;
  return { text, children: found.map(answerSetRow) };
}

function answerSetRow({ atoms, cost }: AnswerSet, index: number): Printed {
  const title = `Answer set ${index + 1}${cost.length > 0 ? `, cost ${cost.join(" ")}` : ""}`;
  const line = atoms.join(" ") || "(no atom is shown)";
  return line.length <= ROW_WIDTH ? { text: `${title}: ${line}` } : { text: title, children: atomRows(atoms) };
}

/** Each predicate begins a row. */
function atomRows(atoms: string[]): Printed[] {
  const rows: Printed[] = [];
  const nameOf = (text: string) => /^[^( ]*/.exec(text)?.[0];
  for (const [index, atom] of atoms.entries()) {
    const last = rows.at(-1);
    if (last && nameOf(last.text) === nameOf(atom) && last.text.length + atom.length < ROW_WIDTH) {
      last.text += ` ${atom}`;
    } else if (rows.length < MOST_ROWS) {
      rows.push({ text: atom });
    } else {
      return [...rows, { text: `… and ${atoms.length - index} more atoms. Use #show to choose some.` }];
    }
  }
  return rows;
}

function diagnosis({ conflict, suspects = [], repairs = [] }: Report, name: string): Printed {
  const suspectRows = suspects.slice(0, 1).map((one) => ({
    ...one,
    text: `Suspect (${percent(one.probability)}): ${one.text}`,
    children: [{ text: one.reason }],
  }));
  const repairRows = repairs
    .slice(0, 1)
    .map((one) => ({ ...one.edits[0], text: `Repair: ${one.text} (clingo confirms: ${one.confirmed})` }));
  const text = `${name} has no answer set. For more suspects, and to apply a repair, debug it with F5.`;
  return { text, children: [...suspectRows, ...repairRows, ...(conflict ? [conflict] : [])] };
}
