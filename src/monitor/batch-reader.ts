// Turns the hosts' batches into events on one clock.

import { SERIAL_MASK, type Batch, type Note } from "../api/observation.js";
import { hostOf } from "../task/index.js";
import {
  buildAwaited,
  FIRST_FIELD,
  nameBefore,
  RECORD_INTS,
  RecordKind,
  timeOfRecord,
} from "../task/observe/observer.js";
import type { MachineEvent } from "./events.js";

const EVENTS_PER_SLICE = 8192;

export class BatchReader {
  /** The time of each living task's latest event. A new estimate of a clock must not put the next before it. */
  private readonly latest = new Map<number, number>();
  /** Numbers each sender and receiver that have a message between them. */
  private readonly pairs = new Map<number, Map<number, number>>();
  private pairCount = 0;

  constructor(private readonly origin: number) {}

  *read({ notes, records, offset }: Batch): Generator<MachineEvent[]> {
    const shift = offset - this.origin;
    const isEnd = ({ kind }: Note): boolean => kind === "taskEnded" || kind === "hostRemoved";
    let events = notes.filter((note) => !isEnd(note)).flatMap((note) => this.fromNote(note, shift));
    for (let at = 0; at < records.length; at += RECORD_INTS) {
      const event = this.fromRecord(records, at, shift);
      if (!event || events.push(event) < EVENTS_PER_SLICE) continue;
      yield events;
      events = [];
    }
    events = events.concat(notes.filter(isEnd).flatMap((note) => this.fromNote(note, shift)));
    if (events.length > 0) yield events;
  }

  private fromNote(note: Note, shift: number): MachineEvent[] {
    const time = Math.max(round(note.time + shift), 0);
    if (note.kind === "taskStarted") this.latest.set(note.tid, time);
    if (note.kind === "taskEnded") return this.end(note.tid, time, note.status);
    if (note.kind !== "hostRemoved") return [{ ...note, time }];
    const lost = [...this.latest.keys()].filter((tid) => hostOf(tid) === note.host);
    return [...lost.flatMap((tid) => this.end(tid, time, 0)), { ...note, time }];
  }

  private end(tid: number, time: number, status: number): MachineEvent[] {
    const latest = this.latest.get(tid);
    this.latest.delete(tid);
    return latest === undefined ? [] : [{ kind: "taskEnded", time: Math.max(time, latest), tid, status }];
  }

  private fromRecord(records: Int32Array, at: number, shift: number): MachineEvent | undefined {
    const [kind, tid, field] = [records[at], records[at + 1], at + FIRST_FIELD];
    const latest = this.latest.get(tid);
    if (latest === undefined) return undefined;
    // A loss is stamped when it is noticed, which may be after later records were made.
    const time =
      kind === RecordKind.dropped ? latest : Math.max(round(timeOfRecord(records, at) + shift), latest);
    this.latest.set(tid, time);
    switch (kind) {
      case RecordKind.sent:
      case RecordKind.received: {
        const sent = kind === RecordKind.sent;
        const [peer, serial] = [records[field], records[field + 1]];
        const id =
          serial && (sent ? this.pairOf(tid, peer) : this.pairOf(peer, tid)) * (SERIAL_MASK + 1) + serial;
        const [tag, context, bytes] = [records[field + 2], records[field + 3], records[field + 4]];
        return { kind: sent ? "sent" : "received", time, tid, peer, id, tag, context, bytes };
      }
      case RecordKind.waitBegan: {
        const awaited = buildAwaited(records.subarray(field, field + 4), nameBefore(records, at));
        return { kind: "waitBegan", time, tid, awaited };
      }
      case RecordKind.waitEnded:
        return { kind: "waitEnded", time, tid };
      case RecordKind.dropped:
        return { kind: "dropped", time, tid, count: records[field] };
      default:
        return undefined;
    }
  }

  private pairOf(from: number, to: number): number {
    let receivers = this.pairs.get(from);
    if (!receivers) this.pairs.set(from, (receivers = new Map()));
    let pair = receivers.get(to);
    if (pair === undefined) receivers.set(to, (pair = this.pairCount++));
    return pair;
  }
}

function round(microseconds: number): number {
  return Math.round(microseconds * 1000) / 1000;
}
