// The records in which tasks tell what they do: ten integers each. src/native/observe writes the same.

import { SERIAL_MASK, STAMP, type Awaited } from "../api/observation.js";
import { Context } from "./protocol.js";
import { isTask, localNumberOf, MAX_LOCAL_NUMBER } from "./tid.js";

/** A record is `kind, tid, seconds, nanoseconds` and six fields. */
export const RECORD_INTS = 10;
export const FIRST_FIELD = 4;

export const RecordKind = {
  /** `to, serial, tag, context, bytes, layout` */
  sent: 1,
  /** `from, serial, tag, context, bytes` */
  received: 2,
  /** `what, from, tag, number` */
  waitBegan: 3,
  waitEnded: 4,
  /** 24 bytes of the name in the next `waitBegan`. */
  name: 5,
  /** `tid, layout, type, start, end` */
  packed: 6,
  /** `from, serial, type, start, end` */
  unpacked: 7,
  /** `count` */
  dropped: 8,
} as const;

const NAME_BYTES_PER_RECORD = 24;
const MAX_NAME_BYTES = 10 * NAME_BYTES_PER_RECORD;
const WAIT_KINDS = ["message", "barrier", "freeze", "collective", "mailbox", "output", "exit"] as const;

/** The clock of records, which every process of a host shares, in microseconds. */
export function recordClock(): number {
  const [seconds, nanoseconds] = process.hrtime();
  return seconds * 1e6 + nanoseconds / 1e3;
}

export function timeOfRecord(records: Int32Array, at: number): number {
  return records[at + 2] * 1e6 + records[at + 3] / 1e3;
}

/** The rest is the libraries' own talk with daemons and the group server. */
export function isProgramsMessage(peer: number, { tag, context }: { tag: number; context: number }): boolean {
  return tag >= 0 && context !== Context.control && isTask(peer) && localNumberOf(peer) !== MAX_LOCAL_NUMBER;
}

/** 0 if the wait id is not a stamp. */
export function serialOf(waitId: number): number {
  return (waitId & ~SERIAL_MASK) === STAMP ? waitId & SERIAL_MASK : 0;
}

export function nextSerial(last: number): number {
  return (last % SERIAL_MASK) + 1;
}

export function flattenAwaited(awaited: Awaited): { fields: number[]; name: string } {
  const parts: Partial<Record<"from" | "tag" | "context" | "count", number>> & { what: string } = awaited;
  const { from = 0, tag = 0, context, count } = parts;
  return {
    fields: [WAIT_KINDS.indexOf(awaited.what) + 1, from, tag, context ?? count ?? 0],
    name: "group" in awaited ? awaited.group : "name" in awaited ? awaited.name : "",
  };
}

export function buildAwaited([kind, from, tag, number]: Iterable<number>, name: string): Awaited {
  const what = WAIT_KINDS[kind - 1] ?? "message";
  switch (what) {
    case "message":
      return { what, from, tag, context: number };
    case "barrier":
    case "freeze":
      return { what, group: name, count: number };
    case "collective":
      return { what, group: name, from, tag };
    case "mailbox":
      return { what, name };
    case "output":
      return { what };
    case "exit":
      return { what, from };
  }
}

/** The name held by the `name` records that come straight before a record. */
export function nameBefore(records: Int32Array, at: number): string {
  let first = at;
  while (records[first - RECORD_INTS] === RecordKind.name) first -= RECORD_INTS;
  if (first === at) return "";
  const bytes = Buffer.alloc(((at - first) / RECORD_INTS) * NAME_BYTES_PER_RECORD);
  for (let offset = 0; first < at; first += RECORD_INTS)
    for (let field = FIRST_FIELD; field < RECORD_INTS; field++)
      offset = bytes.writeInt32BE(records[first + field], offset);
  return bytes.toString().split("\0", 1)[0];
}

/** Collects records until they are taken. */
export class RecordWriter {
  private ints = new Int32Array(0);
  private used = 0;

  get count(): number {
    return this.used / RECORD_INTS;
  }

  add(kind: number, tid: number, fields: readonly number[] = []): void {
    const at = this.extend(RECORD_INTS);
    const [seconds, nanoseconds] = process.hrtime();
    const { ints } = this;
    ints[at] = kind;
    ints[at + 1] = tid;
    ints[at + 2] = seconds;
    ints[at + 3] = nanoseconds;
    for (let field = 0; field < fields.length; field++) ints[at + FIRST_FIELD + field] = fields[field];
  }

  addWait(tid: number, awaited: Awaited): void {
    const { fields, name } = flattenAwaited(awaited);
    const bytes = name ? Buffer.from(name).subarray(0, MAX_NAME_BYTES) : undefined;
    for (let start = 0; bytes && start < bytes.length; start += NAME_BYTES_PER_RECORD) {
      const part = Buffer.concat([bytes.subarray(start)], NAME_BYTES_PER_RECORD);
      const words = Array.from({ length: part.length / 4 }, (_, word) => part.readInt32BE(4 * word));
      this.add(RecordKind.name, tid, words);
    }
    this.add(RecordKind.waitBegan, tid, fields);
  }

  append(records: Int32Array): void {
    const at = this.extend(records.length);
    this.ints.set(records, at);
  }

  take(): Int32Array {
    const taken = this.ints.subarray(0, this.used);
    this.ints = new Int32Array(0);
    this.used = 0;
    return taken;
  }

  private extend(more: number): number {
    if (this.used + more > this.ints.length) {
      const larger = new Int32Array(Math.max(this.used + more, 2 * this.used, 16 * RECORD_INTS));
      larger.set(this.ints);
      this.ints = larger;
    }
    return (this.used += more) - more;
  }
}
