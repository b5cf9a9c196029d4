/** The adapter's own requests, as docs/reference.md describes them. Lines and columns count from 1. */

export interface Span {
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

export interface Place extends Span {
  path: string;
  /** Set for a text that is in no file. */
  sourceReference?: number;
}

export interface Rule extends Place {
  id: number;
  text: string;
  active: number;
  constraint: boolean;
  violated: boolean;
}

export interface Instance {
  id: number;
  text: string;
  bindings: Record<string, string>;
  undecided: string[];
  applicable: boolean;
  assumes: boolean;
}

export interface Atom {
  atom: string;
  value: boolean;
  lock?: "decided" | "forced" | "chosen";
  reason?: string;
}

/** A branch that leaves the one which is listed. */
export interface Fork {
  node: number;
  choice: string;
  ending: string;
}

export interface TreeNode extends Partial<Place> {
  node: number;
  label: string;
  current: boolean;
  onPath: boolean;
  failed: boolean;
  failedHere: boolean;
  forced: boolean;
  branches: Fork[];
}

export interface Entry extends Partial<Place> {
  text: string;
  children: Entry[];
  /** Set if its children are folded, and have to be asked for. */
  reference: number;
  hint: boolean;
}

export interface Diagnostic extends Place {
  message: string;
  severity: "error" | "warning";
}

/** A launch argument that may cure an error. Without a value, the user has to name files. */
export interface Setting {
  name: string;
  value: string | boolean | null;
}

/** Why a request could not read the program. */
export interface Failure {
  command: string;
  message: string;
  diagnostics: Diagnostic[];
  settings: Setting[];
}

export interface Atoms {
  first: string[];
  total: number;
}

/** It has a place if the last move had only one rule. */
export interface Glance extends Partial<Place> {
  move: { label: string; true: Atoms; false: Atoms };
  true: number;
  false: number;
  unfounded: number;
  node: number;
  current: boolean;
}

export interface Suspect extends Partial<Place> {
  text: string;
  reason: string;
  probability: number;
}

export interface Repair extends Place {
  text: string;
  change: string;
  confirmed: string;
  edits: (Place & { text: string })[];
  /** The statements as they were when the repair was found. */
  originals: (Place & { text: string })[];
}

export interface Findings {
  suspects: Suspect[];
  repairs: Repair[];
  /** clingo confirms these too, but they are unlikely to be what was meant. */
  otherRepairs?: Repair[];
  searching: boolean;
  remark?: string;
  /** The first suspect is likely the cause. */
  decided?: boolean;
  canAsk?: boolean;
}

export interface Expectation {
  expect: string[];
  expectFile: string | null;
  reject: string[];
  case: string | null;
}

export interface MissingInput {
  predicates: string[];
  files: { path: string; defines: string[] }[];
}

export interface Question {
  question: "why" | "whynot" | "without" | "conflict" | "profile";
  atom?: string;
  rule?: number;
}

interface Page {
  start?: number;
  count?: number;
}

interface Frame {
  frameId?: number;
}

/** For each request: its arguments and its response's body. */
export interface Requests {
  next: [{ threadId: 1 }, unknown];
  goto: [{ threadId: 1; targetId: number }, unknown];
  restart: [{ arguments?: object }, unknown];
  evaluate: [{ expression: string; context: "repl" }, unknown];
  exceptionInfo: [{ threadId: 1 }, { exceptionId: string }];
  "asp/glance": [Frame, Glance];
  "asp/diagnosis": [{ cancel?: boolean }, Findings];
  "asp/expectation": [object, Expectation];
  "asp/expect": [{ expect?: string[]; reject?: string[]; keepFile?: boolean }, unknown];
  "asp/shown": [object, { atoms: string[] }];
  "asp/question": [object, { atom: string | null }];
  "asp/answers": [Page, { heading: string; shared: string[]; answers: string[] }];
  "asp/answer": [{ number: number }, unknown];
  "asp/rules": [Page & Frame & Partial<Place> & { onlyActive?: boolean }, { rules: Rule[]; total: number }];
  "asp/instances": [Page & Frame & { rule: number; filter: string }, { instances: Instance[]; total: number }];
  "asp/arrow": [Frame, Partial<Place> & { instance?: number; rule?: number; bindings?: Record<string, string> }];
  "asp/assignment": [Page & Frame, { text?: string; atoms: Atom[]; total: number }];
  "asp/set": [{ atom: string; value: boolean }, { notes: string[] }];
  "asp/step": [{ instance: number }, unknown];
  "asp/pick": [{ instance: number }, unknown];
  "asp/jump": [{ rules: number[]; filter?: string; instances?: number[] }, unknown];
  "asp/goto": [{ node: number }, unknown];
  "asp/tree": [Page & { node: number }, { nodes: TreeNode[]; total: number; depth: number }];
  "asp/explain": [Frame & Question, { entry: Entry }];
  "asp/expand": [{ reference: number }, { entries: Entry[] }];
  "asp/expressionAt": [
    { source: { path: string }; line: number; column: number },
    Partial<Span> & { expression?: string; ground?: string | null },
  ];
  "asp/picture": [Frame, { graphs: { name: string; dot: string }[] }];
  "asp/save": [{ path: string }, unknown];
  "asp/resume": [{ path: string }, unknown];
}
