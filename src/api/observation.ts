// What tasks, daemons and observers say to each other about a running machine. docs/debugging.md gives the
// layouts, and src/native/observe is the side of C and Fortran tasks.

/** Follows DAEMON_MAGIC at the end of TM_CONNECT. A task that adds nothing is linked with stock PVM. */
export const Library = {
  stock: 0,
  /** Records into a ring of shared memory. */
  native: 1,
  /** Sends its records as messages. */
  typescript: 2,
  /** Is not observed, is in no task list, takes no ordinary TID, and is never signalled. */
  observer: 3,
} as const;

/** More kinds of the daemon's advice. Neither has a tid or a reason. */
export const ObserverAdvice = {
  /** `bits, pid, descriptor, inodeHigh, inodeLow, capacity`: what to record, and in which ring. */
  observe: 4,
  /** Asks for `ObservationTag.answer`. */
  survey: 5,
} as const;

/** The bits of an order. */
export const Observe = { events: 1, types: 2 } as const;

/** Requests to the daemon. Only those of an observer have replies. */
export const ObservationTag = {
  records: 0x80017001 | 0,
  answer: 0x80017002 | 0,
  subscribe: 0x80017003 | 0,
  nextBatches: 0x80017004 | 0,
  survey: 0x80017005 | 0,
} as const;

/** An observed send has this and its serial number as its wait id, which the receiver's library clears. */
export const STAMP = 0x5b000000;
export const SERIAL_MASK = 0x00ffffff;

/** What a task waits for. In `from`, `tag` and `count`, -1 means any, or all. */
export type Awaited =
  | { readonly what: "message"; readonly from: number; readonly tag: number; readonly context: number }
  | { readonly what: "barrier" | "freeze"; readonly group: string; readonly count: number }
  /** One member's part of a reduce, gather or scatter. */
  | { readonly what: "collective"; readonly group: string; readonly from: number; readonly tag: number }
  | { readonly what: "mailbox"; readonly name: string }
  /** Its children's output, as in `pvm_exit` after `pvm_catchout`. */
  | { readonly what: "output" }
  | { readonly what: "exit"; readonly from: number };

export type Language = "c" | "fortran" | "typescript" | "unknown";

/** What a daemon tells observers in its own words. `time` is in microseconds of its monotonic clock. */
export type Note = { readonly time: number } & (
  | { kind: "hostAdded"; host: number; name: string; arch: string; speed: number }
  | { kind: "hostRemoved"; host: number }
  | { kind: "taskStarted"; tid: number; parent: number; host: number; name: string }
  | { kind: "taskEnrolled"; tid: number; pid: number; language: Language; stock: boolean }
  | { kind: "taskEnded"; tid: number; status: number }
  | { kind: "groupChanged"; name: string; members: number[] }
  | { kind: "output"; tid: number; text: string }
);

/** What one host has seen since its last batch. */
export interface Batch {
  readonly notes: readonly Note[];
  readonly records: Int32Array;
  /** Added to the host's times, this gives those of the observer's host. */
  readonly offset: number;
}

/** What could end a wait without any task's doing. The answer to a survey gives the index. */
export const PENDING_KINDS = ["nothing", "timer", "send", "work", "thread", "child"] as const;
export type Pending = (typeof PENDING_KINDS)[number];

export interface QueuedMessage {
  readonly from: number;
  readonly tag: number;
  readonly context: number;
  readonly bytes: number;
}

/** A task's answer to a survey. */
export interface TaskState {
  /** The same in two answers only if the task did nothing between them. */
  readonly activity: number;
  readonly pending: Pending;
  readonly waits: readonly { readonly awaited: Awaited; readonly timed: boolean }[];
  readonly queuedCount: number;
  /** The earliest of the messages that have arrived and were not received. */
  readonly queued: readonly QueuedMessage[];
}

export const MAX_LISTED_MESSAGES = 1024;

export interface SurveyedTask {
  readonly tid: number;
  readonly name: string;
  readonly pid: number;
  readonly stock: boolean;
  /** Absent if it did not answer in time, as a task that is computing does not. */
  readonly state?: TaskState;
}

export interface Survey {
  readonly tasks: readonly SurveyedTask[];
  readonly groups: readonly { readonly name: string; readonly members: readonly number[] }[];
}
