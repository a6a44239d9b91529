// What the page and its server say to each other. Times are milliseconds since the recording began.

export type Language = "C" | "Fortran" | "TypeScript" | "unknown";

export interface HostRow {
  tid: number;
  name: string;
  arch: string;
}

export interface TaskRow {
  tid: number;
  name: string;
  host: number;
  /** How many ancestors it has in the list. */
  depth: number;
  language: Language;
  /** A task that records nothing, such as one linked with stock PVM, is just "running". */
  state: "computing" | "waiting" | "running" | "ended";
  /** What a waiting task waits for, in words. */
  waitsFor?: string;
}

export interface GroupRow {
  name: string;
  members: number[];
}

export interface OutputLine {
  tid: number;
  text: string;
}

export interface Span {
  from: number;
  to: number;
}

/** The answer to `state`. */
export interface State {
  mode: "live" | "ended" | "replay";
  /** The time for which events are held. */
  span: Span;
  events: number;
  /** Events that never reached the monitor. */
  dropped: number;
  hosts: HostRow[];
  /** Each task is followed by its descendants. These are the rows of the diagram. */
  tasks: TaskRow[];
  groups: GroupRow[];
  /** The lines that the page has not seen, and the number to ask for next. */
  output: { lines: OutputLine[]; next: number };
  /** The mean number of tasks in each state, over equal parts of `span`. */
  utilisation: { computing: number[]; waiting: number[] };
  stuck?: string;
}

export interface ViewRequest extends Span {
  columns: number;
  firstRow: number;
  rowCount: number;
}

export interface Arrow {
  from: number;
  to: number;
  sent: number;
  received: number;
  tag: number;
  bytes: number;
}

/** Messages sent in a view. With many tasks, `blockSize` neighbouring rows share a cell. */
export interface Traffic {
  blockSize: number;
  cells: [fromBlock: number, toBlock: number, messages: number, bytes: number][];
}

/** The answer to `view`: part of the diagram, at the resolution of the screen. */
export interface View extends Span {
  columns: number;
  tids: number[];
  /** A `Shade` for each column of each row, in base 64. */
  shades: string;
  arrows: Arrow[];
  /** How many messages the rows sent, drawn or not. */
  messages: number;
  /** Some arrows were left out, because they would have merged into a blot. */
  crowded: boolean;
  traffic: Traffic;
}

/** Values between `waiting` and `computing` are a mix of the two. */
export const Shade = { absent: 0, unknown: 1, waiting: 2, computing: 255 } as const;

export const MAX_COLUMNS = 4096;
export const MAX_ROWS = 256;
export const MAX_COPIES = 10_000;
/** How many of the latest lines are kept. */
export const OUTPUT_LINES = 2000;

/** The body of a POST to each action. */
export interface Actions {
  spawn: { file: string; args: string[]; count: number; host: string };
  kill: { tid: number };
  "add-host": { name: string };
  "delete-host": { name: string };
  reset: object;
  halt: object;
}
