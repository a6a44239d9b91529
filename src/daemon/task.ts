import { Library } from "../api/observation.js";
import type { Sink } from "../wire/generated/records.js";
import { Outbox } from "./outbox.js";

export type { Sink };

export const NO_SINK: Sink = { tid: 0, context: 0, tag: 0 };

/** How a process ended. */
export interface Ending {
  /** As `wait` gives it. */
  readonly status: number;
  /** User seconds and microseconds, then the system's. */
  readonly times: readonly number[];
}

export const UNKNOWN_ENDING: Ending = { status: 0, times: [0, 0, 0, 0] };

/** All that services may do with a task's socket. */
export interface Connection {
  /** Acts on everything that the task has written so far. */
  drain(): void;
  close(): void;
}

export interface TaskOrigin {
  readonly parent: number;
  readonly name: string;
  readonly output: Sink;
  readonly trace: Sink;
}

/** A task of this host. */
export class Task {
  /** Messages wait here until the task has enrolled, and then until it reads them. */
  readonly outbox = new Outbox();
  readonly parent: number;
  readonly name: string;
  output: Sink;
  trace: Sink;

  /**
   * Nobody has heard of a task that is `launching`. It is `starting` until it enrols, and `leaving`
   * from its TM_EXIT or the close of its connection until its end.
   */
  state: "launching" | "starting" | "enrolled" | "leaving" | "ended" = "launching";
  connection: Connection | undefined;
  /** Which `Library` it has, once it has enrolled. */
  library: number = Library.stock;
  /** The process that gets its signals, or 0. */
  pid = 0;
  /** The process that the daemon started, or 0. With a wrapper script it differs from `pid`. */
  childPid = 0;
  ending = UNKNOWN_ENDING;
  /** The recipients of its next multicast. */
  recipients: readonly number[] = [];

  constructor(
    readonly tid: number,
    origin: TaskOrigin,
  ) {
    ({ parent: this.parent, name: this.name, output: this.output, trace: this.trace } = origin);
  }

  get receives(): boolean {
    return this.state === "starting" || this.state === "enrolled";
  }

  signal(signal: number | NodeJS.Signals): void {
    if (this.pid > 0) signalProcess(this.pid, signal);
  }
}

export function signalProcess(pid: number, signal: number | NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch {
    // The process has just ended, or there is no such signal. PVM reports neither.
  }
}
