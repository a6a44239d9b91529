import type { Awaited, Language, TaskStarted, Transfer } from "../events.js";
import { Activity } from "./activity.js";
import { Table } from "./table.js";

/** The columns of `Track.sends`. A message that has not been seen to arrive is received at NaN. */
export const Send = { time: 0, to: 1, tag: 2, bytes: 3, received: 4 } as const;

/** One task's history: a row of the diagram. */
export class Track {
  readonly tid: number;
  readonly parent: number;
  readonly host: number;
  readonly name: string;
  readonly started: number;
  readonly activity: Activity;
  readonly sends = new Table(5);
  ended = Infinity;
  language: Language = "unknown";
  stock = false;
  awaited?: Awaited;
  /** The time of its latest event. */
  latest: number;
  /** The longest that one of its messages took, which bounds the search for arrows that enter a view. */
  longestDelay = 0;

  constructor({ tid, parent, host, name }: TaskStarted, time: number) {
    this.tid = tid;
    this.parent = parent;
    this.host = host;
    this.name = name;
    this.started = this.latest = time;
    this.activity = new Activity(time);
  }

  get size(): number {
    return this.activity.size + this.sends.length;
  }

  /** Returns a number for `arrived`. */
  sent({ peer, tag, bytes }: Transfer, time: number): number {
    const { sends } = this;
    const row = sends.add(time);
    sends.set(row, Send.to, peer);
    sends.set(row, Send.tag, tag);
    sends.set(row, Send.bytes, bytes);
    sends.set(row, Send.received, NaN);
    return sends.forgotten + row;
  }

  arrived(message: number, time: number): void {
    const row = message - this.sends.forgotten;
    if (row < 0) return;
    // What is left of the difference between two hosts' clocks must not turn an arrow backwards.
    const sent = this.sends.get(row, Send.time);
    this.sends.set(row, Send.received, Math.max(sent, time));
    this.longestDelay = Math.max(this.longestDelay, time - sent);
  }

  forgetBefore(time: number): void {
    this.activity.forgetBefore(time);
    this.sends.forget(this.sends.seek(time));
  }
}
