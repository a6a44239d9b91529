// Compares what each byte of a message was packed as with what it was unpacked as.

import * as pvm from "../api/constants.js";
import type { Batch } from "../api/observation.js";
import { FIRST_FIELD, RECORD_INTS, RecordKind } from "../task/observe/observer.js";
import { describeTask } from "./describe.js";

/** Each type's name, and the type whose bytes it shares. */
const TYPES = new Map<number, { name: string; basic: number }>([
  [pvm.PVM_STR, { name: "string", basic: pvm.PVM_BYTE }],
  [pvm.PVM_BYTE, { name: "byte", basic: pvm.PVM_BYTE }],
  [pvm.PVM_SHORT, { name: "short", basic: pvm.PVM_SHORT }],
  [pvm.PVM_USHORT, { name: "unsigned short", basic: pvm.PVM_SHORT }],
  [pvm.PVM_INT, { name: "int", basic: pvm.PVM_INT }],
  [pvm.PVM_UINT, { name: "unsigned int", basic: pvm.PVM_INT }],
  [pvm.PVM_LONG, { name: "long", basic: pvm.PVM_LONG }],
  [pvm.PVM_ULONG, { name: "unsigned long", basic: pvm.PVM_LONG }],
  [pvm.PVM_FLOAT, { name: "float", basic: pvm.PVM_FLOAT }],
  [pvm.PVM_CPLX, { name: "complex", basic: pvm.PVM_FLOAT }],
  [pvm.PVM_DOUBLE, { name: "double", basic: pvm.PVM_DOUBLE }],
  [pvm.PVM_DCPLX, { name: "double complex", basic: pvm.PVM_DOUBLE }],
]);
const FORTRAN_NAMES = [
  "STRING",
  "BYTE1",
  "INTEGER2",
  "INTEGER4",
  "REAL4",
  "COMPLEX8",
  "REAL8",
  "COMPLEX16",
  "INTEGER8",
];
const ARRAY_NAMES = new Map<number, string>([
  [pvm.PVM_BYTE, "Uint8Array"],
  [pvm.PVM_SHORT, "Int16Array"],
  [pvm.PVM_INT, "Int32Array"],
  [pvm.PVM_LONG, "BigInt64Array"],
  [pvm.PVM_FLOAT, "Float32Array"],
  [pvm.PVM_DOUBLE, "Float64Array"],
]);
const STRING_LENGTH_BYTES = 4;
/** Between this many and twice as many of the latest messages can be checked. */
const REMEMBERED = 1 << 17;
/** Far more than are remembered, and few enough for a key to be exact. */
const KEYS_PER_TASK = 1 << 22;

interface Span {
  readonly type: number;
  readonly basic: number | undefined;
  readonly start: number;
  readonly end: number;
}

/** Either end of a message may be heard of first. */
interface Passage {
  tag?: number;
  packed?: readonly Span[];
  early: { receiver: number; span: Span }[];
  /** All that follows a mistake is misread too, so each receiver is told of the first alone. */
  misreadBy?: Set<number>;
}

/** A map from a task and a number, which forgets its oldest entries. */
class Recent<Value> {
  private newer = new Map<number, Value>();
  private older = new Map<number, Value>();

  obtain(tid: number, number: number, make: () => Value): Value {
    const key = tid * KEYS_PER_TASK + (number % KEYS_PER_TASK);
    let value = this.newer.get(key);
    if (value !== undefined) return value;
    value = this.older.get(key) ?? make();
    if (this.newer.size >= REMEMBERED) [this.older, this.newer] = [this.newer, new Map<number, Value>()];
    this.newer.set(key, value);
    return value;
  }
}

export class TypeCheck {
  /** Records that were lost, with which a mistake may have been. */
  dropped = 0;
  private readonly names = new Map<number, string>();
  private readonly languages = new Map<number, string>();
  private readonly layouts = new Recent<Span[]>();
  private readonly passages = new Recent<Passage>();
  private readonly reported = new Set<string>();

  /** `report` hears once of each mistake between two programs. */
  constructor(private readonly report: (text: string) => void) {}

  get mistakes(): number {
    return this.reported.size;
  }

  read({ notes, records }: Batch): void {
    for (const note of notes) {
      if (note.kind === "taskStarted") this.names.set(note.tid, note.name);
      if (note.kind === "taskEnrolled") this.languages.set(note.tid, note.language);
    }
    for (let at = 0; at < records.length; at += RECORD_INTS) {
      const [kind, tid, field] = [records[at], records[at + 1], at + FIRST_FIELD];
      const [peer, number] = [records[field], records[field + 1]];
      const spans = (): Span[] => spansOf(records[field + 2], records[field + 3], records[field + 4]);
      if (kind === RecordKind.dropped) this.dropped += records[field];
      else if (kind === RecordKind.packed) this.layouts.obtain(tid, number, () => []).push(...spans());
      else if (kind === RecordKind.unpacked)
        for (const span of spans()) this.unpacked(peer, number, tid, span);
      else if (kind === RecordKind.sent && number)
        this.sent(tid, number, records[field + 2], records[field + 5]);
    }
  }

  private sent(sender: number, serial: number, tag: number, layout: number): void {
    const passage = this.passages.obtain(sender, serial, () => ({ early: [] }));
    passage.tag = tag;
    passage.packed = layout ? this.layouts.obtain(sender, layout, () => []) : [];
    for (const { receiver, span } of passage.early.splice(0)) this.compare(sender, passage, receiver, span);
  }

  private unpacked(sender: number, serial: number, receiver: number, span: Span): void {
    const passage = this.passages.obtain(sender, serial, () => ({ early: [] }));
    if (passage.packed) this.compare(sender, passage, receiver, span);
    else passage.early.push({ receiver, span });
  }

  private compare(sender: number, passage: Passage, receiver: number, read: Span): void {
    const { packed = [], tag } = passage;
    if (passage.misreadBy?.has(receiver)) return;
    for (let index = firstEndingAfter(packed, read.start); packed[index]?.start < read.end; index++) {
      const written = packed[index];
      if (written.basic === read.basic) continue;
      (passage.misreadBy ??= new Set()).add(receiver);
      const [from, to] = [sender, receiver].map((tid) => this.names.get(tid));
      const mistake = JSON.stringify([from, to, tag, written.type, read.type]);
      if (this.reported.has(mistake)) return;
      this.reported.add(mistake);
      return this.report(
        `Type mismatch: ${describeTask(sender, from)} packed ${this.nameOf(written.type, sender)}, but ` +
          `${describeTask(receiver, to)} unpacked ${this.nameOf(read.type, receiver)}, ` +
          `at byte ${Math.max(written.start, read.start)} of a message with tag ${tag}.`,
      );
    }
  }

  private nameOf(type: number, tid: number): string {
    const language = this.languages.get(tid);
    const own =
      language === "fortran" ? FORTRAN_NAMES[type] : language === "typescript" && ARRAY_NAMES.get(type);
    return `${TYPES.get(type)?.name}${own ? ` (${own})` : ""}`;
  }
}

/** A string is an int and then bytes, and may be read or written as that. */
function spansOf(type: number, start: number, end: number): Span[] {
  const basic = TYPES.get(type)?.basic;
  if (type !== pvm.PVM_STR) return [{ type, basic, start, end }];
  const text = start + STRING_LENGTH_BYTES;
  const length = { type, basic: pvm.PVM_INT, start, end: text };
  return text < end ? [length, { type, basic, start: text, end }] : [length];
}

function firstEndingAfter(spans: readonly Span[], offset: number): number {
  let [low, high] = [0, spans.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (spans[middle].end > offset) high = middle;
    else low = middle + 1;
  }
  return low;
}
