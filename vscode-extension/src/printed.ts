/** The trees that the command line prints with --json, as entries of the Explanation view. */
import type { Entry } from "./protocol";

export interface Printed {
  text: string;
  path?: string;
  line?: number;
  column?: number;
  children?: Printed[];
}

export function entryOf(tree: Printed): Entry {
  const end = { endLine: tree.line, endColumn: tree.column };
  return { ...tree, ...end, children: (tree.children ?? []).map(entryOf), reference: 0, hint: false };
}
