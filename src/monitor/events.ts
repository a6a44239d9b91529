// What an observer learns about a machine, live or from a trace file. The page may import this: it has only types.

import type { Awaited, Language } from "../api/observation.js";

export type { Awaited, Language };

/** Microseconds since the feed began, on one clock for all hosts. */
type Time = number;

export interface HostAdded {
  readonly kind: "hostAdded";
  readonly time: Time;
  /** The host's tid. */
  readonly host: number;
  readonly name: string;
  readonly arch: string;
  readonly speed: number;
}

export interface HostRemoved {
  readonly kind: "hostRemoved";
  readonly time: Time;
  readonly host: number;
}

/** From here on the task computes, until a `waitBegan`. Tasks that were running already start with the feed. */
export interface TaskStarted {
  readonly kind: "taskStarted";
  readonly time: Time;
  readonly tid: number;
  /** 0 for none. It may be a task that the feed never shows. */
  readonly parent: number;
  readonly host: number;
  readonly name: string;
}

/** The task has called PVM for the first time, which shows what it is. */
export interface TaskEnrolled {
  readonly kind: "taskEnrolled";
  readonly time: Time;
  readonly tid: number;
  readonly pid: number;
  readonly language: Language;
  /** Linked with stock PVM: it has no waits, and its messages are seen only as they pass the daemon. */
  readonly stock: boolean;
}

/** Also ends the task's wait. */
export interface TaskEnded {
  readonly kind: "taskEnded";
  readonly time: Time;
  readonly tid: number;
  /** As `wait` gives it; 0 if it is not known. */
  readonly status: number;
}

/** A task has one wait at most: this ends any earlier one. */
export interface WaitBegan {
  readonly kind: "waitBegan";
  readonly time: Time;
  readonly tid: number;
  readonly awaited: Awaited;
}

/** May come for a task that is not waiting. */
export interface WaitEnded {
  readonly kind: "waitEnded";
  readonly time: Time;
  readonly tid: number;
}

/** One end of a message. A multicast is a `sent` for each recipient. */
export interface Transfer {
  readonly kind: "sent" | "received";
  readonly time: Time;
  /** The task that sent it, or that received it. */
  readonly tid: number;
  /** The task at the other end. */
  readonly peer: number;
  /**
   * The same at both ends, and below 2^53; 0 if the send was not observed.
   * Either end may come first in the feed, and either may never come.
   */
  readonly id: number;
  readonly tag: number;
  readonly context: number;
  readonly bytes: number;
}

export interface GroupChanged {
  readonly kind: "groupChanged";
  readonly time: Time;
  readonly name: string;
  /** Each instance's tid, or -1 for a free one. Empty when the group has gone. */
  readonly members: readonly number[];
}

/** What a spawned task wrote. It need not end at a line's end, and may come after `taskEnded`. */
export interface OutputWritten {
  readonly kind: "output";
  readonly time: Time;
  readonly tid: number;
  readonly text: string;
}

/** The task made events faster than they could be taken. This also ends its wait. */
export interface EventsDropped {
  readonly kind: "dropped";
  readonly time: Time;
  readonly tid: number;
  readonly count: number;
}

export type MachineEvent =
  | HostAdded
  | HostRemoved
  | TaskStarted
  | TaskEnrolled
  | TaskEnded
  | WaitBegan
  | WaitEnded
  | Transfer
  | GroupChanged
  | OutputWritten
  | EventsDropped;

/**
 * Batches of events, to be read once. Each task's events are in order, and begin with its `taskStarted`;
 * those of different tasks are interleaved only roughly. The feed keeps nothing, so a reader stores what it
 * needs in a compact form. A reader that falls behind a live machine causes `dropped` events.
 */
export type Feed = AsyncIterable<readonly MachineEvent[]>;
