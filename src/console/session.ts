import { errorText } from "../api/errors.js";
import { PvmError, type Task } from "../task/index.js";
import { Jobs } from "./jobs.js";
import { Options } from "./options.js";
import { defaultTraceEvents } from "./trace-mask.js";

/** What one console knows, and what its commands work on. */
export class Session {
  state: "running" | "quit" | "halted" = "running";
  readonly aliases = new Map<string, string[]>();
  /** The calls that traced jobs report. */
  tracedEvents = new Set(defaultTraceEvents);
  readonly options: Options;
  readonly jobs: Jobs;

  constructor(
    readonly task: Task,
    readonly print: (text: string) => void,
  ) {
    this.options = new Options(task);
    this.jobs = new Jobs(task, print);
  }
}

export interface Command {
  summary: string;
  /** What follows the command's name, then any lines of explanation. */
  usage: string;
  /** The fewest and the most arguments. */
  arity: readonly [number, number];
  run(session: Session, args: string[]): Promise<void> | void;
}

export type Commands = Record<string, Command>;

/** PVM's short text for a failed call, which scripts match. */
export function shortTextOf(error: unknown): string {
  if (error instanceof PvmError) return errorText(error.errno);
  throw error;
}

/** The result for each item of a call on several that partly failed. */
export function resultsOf(error: unknown): readonly number[] {
  if (error instanceof PvmError && error.results) return error.results;
  throw error;
}
