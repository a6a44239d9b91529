// Collects what the tasks of this host do, for as long as anyone observes.

import { StringDecoder } from "node:string_decoder";
import { Library, ObserverAdvice, STAMP, type Note } from "../../api/observation.js";
import {
  isProgramsMessage,
  nextSerial,
  RECORD_INTS,
  recordClock,
  RecordKind,
  RecordWriter,
  serialOf,
} from "../../wire/event-records.js";
import { bodyLength, type Message } from "../../wire/message.js";
import { formatTid } from "../../wire/tid.js";
import type { Daemon } from "../daemon.js";
import type { Group } from "../groups/group.js";
import type { Task } from "../task.js";
import { advise } from "./advise.js";
import { languageOf, programOf } from "./processes.js";
import { Ring } from "./ring.js";

/** A few tasks can each have a core and fill a ring quickly; a crowd cannot. */
const LARGE_RINGS = 16;
const LARGE_RING_RECORDS = 1 << 16;
const SMALL_RING_RECORDS = 1 << 12;
/** The most that waits for the next batch, beside the rings. */
const MAX_RECORDS = 1 << 19;
const MAX_NOTE_BYTES = 8 << 20;
const BYTES_PER_NOTE = 128;
const SMALL_GROUP = 32;

type Untimed<Each> = Each extends unknown ? Omit<Each, "time"> : never;

export class Recorder {
  /** The `Observe` bits that some observer wants; 0 when there is none. */
  bits = 0;
  /** On the master. */
  readonly groups = new Set<Group>();
  private readonly rings = new Map<Task, Ring>();
  private readonly records = new RecordWriter();
  private notes: Note[] = [];
  private noteBytes = 0;
  private readonly dropped = new Map<number, number>();
  private readonly changedGroups = new Set<Group>();
  private readonly decoders = new WeakMap<Task, StringDecoder>();
  private readonly serials = new WeakMap<Task, number>();
  /** What was sent to tasks that have yet to show whether they record for themselves. */
  private readonly held = new Map<Task, number[][]>();

  constructor(private readonly daemon: Daemon) {
    daemon.events.on("taskJoined", (task) => this.started(task));
    daemon.events.on("taskEnded", (task) => this.ended(task));
  }

  /** Tells every task what to record. That also makes each record the wait that it is in. */
  order(bits: number): void {
    this.bits = bits;
    for (const task of this.daemon.tasks.visible())
      if (task.state === "enrolled" && task.library !== Library.stock)
        advise(this.daemon, task, ObserverAdvice.observe, this.orderFor(task));
    if (bits) return;
    for (const ring of this.rings.values()) ring.close();
    this.rings.clear();
    this.held.clear();
    this.take();
  }

  /** What exists now, for an observer that has just come. */
  describeAll(): Note[] {
    const notes = this.daemon.tasks
      .visible()
      .flatMap((task) => [this.startOf(task), ...(task.state === "starting" ? [] : [enrolmentOf(task)])]);
    return [...notes, ...[...this.groups].map(stateOf)].map((note) => ({ ...note, time: recordClock() }));
  }

  /** All that has happened since the last call. */
  take(): { notes: Note[]; records: Int32Array } {
    for (const [task, ring] of this.rings) this.drain(task, ring);
    for (const [tid, count] of this.dropped) this.records.add(RecordKind.dropped, tid, [count]);
    for (const group of this.changedGroups) this.note(stateOf(group));
    this.dropped.clear();
    this.changedGroups.clear();
    const { notes } = this;
    this.notes = [];
    this.noteBytes = 0;
    return { notes, records: this.records.take() };
  }

  started(task: Task): void {
    if (this.bits) this.note(this.startOf(task));
  }

  /** Gives the order that ends the reply to the task's enrolment, if there is one. */
  enrolled(task: Task): number[] {
    if (!this.bits || task.library === Library.observer) return [];
    this.note(enrolmentOf(task));
    const held = this.held.get(task) ?? [];
    this.held.delete(task);
    if (task.library !== Library.stock) return this.orderFor(task);
    for (const fields of held) this.record(RecordKind.received, task, fields);
    return [];
  }

  wrote(task: Task, bytes: Buffer): void {
    if (!this.bits) return;
    if (this.noteBytes > MAX_NOTE_BYTES) return this.drop(task.tid, 1);
    const decoder = this.decoders.get(task) ?? new StringDecoder();
    this.decoders.set(task, decoder);
    this.noteBytes += bytes.length;
    this.note({ kind: "output", tid: task.tid, text: decoder.write(bytes) });
  }

  /** A batch tells of a large group once, since a thousand tasks may join within it. */
  groupChanged(group: Group): void {
    if (group.size > 0) this.groups.add(group);
    else this.groups.delete(group);
    if (!this.bits) return;
    if (group.size <= SMALL_GROUP && this.noteBytes < MAX_NOTE_BYTES) this.note(stateOf(group));
    else this.changedGroups.add(group);
  }

  /** Records from a TypeScript task. */
  accept(task: Task, records: Int32Array): void {
    if (!this.bits || records.length % RECORD_INTS !== 0) return;
    if (this.records.count < MAX_RECORDS) this.records.append(records);
    else this.drop(task.tid, records.length / RECORD_INTS);
  }

  /** A stock library records nothing, so the daemon stamps and records its sends. */
  sending(sender: Task, message: Message, recipients: readonly number[]): void {
    if (sender.library !== Library.stock || !isProgramsMessage(recipients[0] ?? 0, message)) return;
    let serial = 0;
    if (message.waitId === 0 || serialOf(message.waitId)) {
      this.serials.set(sender, (serial = nextSerial(this.serials.get(sender) ?? 0)));
      message.waitId = STAMP | serial;
    }
    for (const tid of recipients) this.record(RecordKind.sent, sender, transfer(tid, serial, message));
  }

  /** For a stock task, a message counts as received when the daemon passes it on. */
  delivering(task: Task, message: Message): void {
    if (task.library !== Library.stock || !isProgramsMessage(message.source, message)) return;
    const serial = serialOf(message.waitId);
    const fields = transfer(message.source, serial, message);
    if (task.state === "starting") {
      const held = this.held.get(task) ?? [];
      this.held.set(task, held);
      if (held.length < SMALL_RING_RECORDS) held.push(fields);
      return;
    }
    if (serial) message.waitId = 0;
    this.record(RecordKind.received, task, fields);
  }

  private ended(task: Task): void {
    if (!this.bits || task.library === Library.observer) return;
    const ring = this.rings.get(task);
    if (ring && this.records.count < 4 * MAX_RECORDS) this.drain(task, ring);
    else if (ring) {
      const lost = new RecordWriter();
      this.drop(task.tid, ring.drain(lost) + lost.count);
    }
    ring?.close();
    this.rings.delete(task);
    this.held.delete(task);
    this.note({ kind: "taskEnded", tid: task.tid, status: task.ending.status });
  }

  private orderFor(task: Task): number[] {
    const ring = this.bits && task.library === Library.native ? this.ringOf(task) : undefined;
    return [this.bits, ...(ring?.address ?? [0, 0, 0, 0, 0])];
  }

  private ringOf(task: Task): Ring | undefined {
    try {
      if (!this.rings.has(task))
        this.rings.set(
          task,
          new Ring(this.rings.size < LARGE_RINGS ? LARGE_RING_RECORDS : SMALL_RING_RECORDS),
        );
    } catch (error) {
      this.daemon.output.report(`cannot observe ${formatTid(task.tid)}: ${(error as Error).message}`);
    }
    return this.rings.get(task);
  }

  private drain(task: Task, ring: Ring): void {
    const count = ring.drain(this.records);
    if (count > 0) this.drop(task.tid, count);
  }

  private record(kind: number, { tid }: Task, fields: number[]): void {
    if (this.records.count < MAX_RECORDS) this.records.add(kind, tid, fields);
    else this.drop(tid, 1);
  }

  private drop(tid: number, count: number): void {
    this.dropped.set(tid, (this.dropped.get(tid) ?? 0) + count);
  }

  private note(note: Untimed<Note>): void {
    this.noteBytes += BYTES_PER_NOTE;
    this.notes.push({ ...note, time: recordClock() });
  }

  private startOf({ tid, parent, name, pid }: Task): Untimed<Note> {
    const host = this.daemon.hosts.self.tid;
    return { kind: "taskStarted", tid, parent: Math.max(parent, 0), host, name: name || programOf(pid) };
  }
}

function enrolmentOf({ tid, pid, library }: Task): Untimed<Note> {
  const language = library === Library.typescript ? "typescript" : languageOf(pid);
  return { kind: "taskEnrolled", tid, pid, language, stock: library === Library.stock };
}

function stateOf({ name, slots }: Group): Untimed<Note> {
  return { kind: "groupChanged", name: Buffer.from(name, "latin1").toString(), members: [...slots] };
}

function transfer(peer: number, serial: number, message: Message): number[] {
  return [peer, serial, message.tag, message.context, bodyLength(message)];
}
