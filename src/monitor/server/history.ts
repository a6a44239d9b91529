import type { MachineEvent } from "../events.js";
import { OutputLog } from "./output-log.js";
import { Pairing } from "./pairing.js";
import type { GroupRow, HostRow, Span } from "./protocol.js";
import { Track } from "./track.js";

export interface Capacity {
  /** Changes of state and messages, of 24 and 40 bytes each. */
  records: number;
  endedTasks: number;
}

export interface Row {
  track: Track;
  depth: number;
}

type TaskEvent = Exclude<Extract<MachineEvent, { tid: number }>, { kind: "taskStarted" | "output" }>;

/** What a feed has told so far. When it is full, it forgets the oldest part. Times are in milliseconds. */
export class History {
  readonly span: Span = { from: 0, to: 0 };
  readonly hosts = new Map<number, HostRow>();
  readonly groups = new Map<string, GroupRow>();
  readonly output = new OutputLog();
  events = 0;
  dropped = 0;
  readonly #tracks = new Map<number, Track>();
  /** In the order in which they ended. */
  readonly #ended = new Set<Track>();
  readonly #pairing = new Pairing();
  #rows?: Row[];

  constructor(private readonly capacity: Capacity = { records: 4_000_000, endedTasks: 1000 }) {}

  add(events: readonly MachineEvent[]): void {
    for (const event of events) this.#apply(event, event.time / 1000);
    this.events += events.length;
    this.#makeRoom();
  }

  /** Time passes on a quiet machine too. */
  advance(time: number): void {
    if (time > this.span.to) this.span.to = time;
  }

  /** The machine has halted, and its tasks with it. */
  close(): void {
    for (const { tid } of this.#tracks.values())
      this.#apply({ kind: "taskEnded", time: this.span.to * 1000, tid, status: 0 }, this.span.to);
  }

  /** The task tree, flattened: each task is followed by its descendants. */
  get rows(): readonly Row[] {
    if (this.#rows) return this.#rows;
    const children = new Map<Track | undefined, Track[]>();
    const earlier = new Map<number, Track>();
    // A parent is looked for among earlier tasks only, so that a reused tid cannot make a loop.
    for (const track of [...this.#tracks.values()].sort((a, b) => a.started - b.started)) {
      const parent = earlier.get(track.parent);
      if (!children.get(parent)?.push(track)) children.set(parent, [track]);
      earlier.set(track.tid, track);
    }
    const below = (parent: Track | undefined, depth: number): Row[] =>
      (children.get(parent) ?? []).map((track) => ({ track, depth })).reverse();
    this.#rows = [];
    const pending = below(undefined, 0);
    for (let row; (row = pending.pop());) {
      this.#rows.push(row);
      pending.push(...below(row.track, row.depth + 1));
    }
    return this.#rows;
  }

  #apply(event: MachineEvent, time: number): void {
    this.advance(time);
    switch (event.kind) {
      case "hostAdded":
        return void this.hosts.set(event.host, { tid: event.host, name: event.name, arch: event.arch });
      case "hostRemoved":
        return void this.hosts.delete(event.host);
      case "groupChanged": {
        const members = event.members.filter((tid) => tid > 0);
        if (members.length === 0) return void this.groups.delete(event.name);
        return void this.groups.set(event.name, { name: event.name, members });
      }
      case "taskStarted":
        this.#rows = undefined;
        return void this.#tracks.set(event.tid, new Track(event, time));
      case "output":
        this.output.write(event.tid, event.text);
        if (this.#tracks.get(event.tid)?.ended !== Infinity) this.output.finish(event.tid);
        return;
      default: {
        if (event.kind === "dropped") this.dropped += event.count;
        const track = this.#tracks.get(event.tid);
        if (track?.ended === Infinity) this.#applyToTask(track, event, Math.max(time, track.latest));
      }
    }
  }

  #applyToTask(track: Track, event: TaskEvent, time: number): void {
    const { activity } = track;
    // After a loss, nothing is known of a task until it is heard from again.
    if (activity.doing === "unknown" && !track.stock) activity.change(time, "computing");
    switch (event.kind) {
      case "taskEnrolled":
        track.language = event.language;
        track.stock = event.stock;
        if (event.stock) activity.change(track.started, "unknown");
        break;
      case "waitBegan":
        track.awaited = event.awaited;
        activity.change(time, "waiting");
        break;
      case "waitEnded":
        activity.change(time, "computing");
        break;
      case "sent":
        this.#pairing.add(event.id, { sender: track, message: track.sent(event, time) });
        break;
      case "received":
        this.#pairing.add(event.id, { received: time });
        break;
      case "dropped":
        activity.change(track.latest, "unknown");
        break;
      case "taskEnded":
        track.ended = time;
        activity.change(time, "unknown");
        this.output.finish(track.tid);
        this.#ended.add(track);
    }
    track.latest = time;
  }

  #makeRoom(): void {
    for (const track of this.#ended) {
      if (this.#ended.size <= this.capacity.endedTasks) break;
      this.#remove(track);
    }
    const { span } = this;
    while (this.#records > this.capacity.records && span.to - span.from > 1) {
      span.from += (span.to - span.from) / 8;
      for (const track of this.#tracks.values()) {
        if (track.ended < span.from) this.#remove(track);
        else track.forgetBefore(span.from);
      }
    }
  }

  get #records(): number {
    let records = 0;
    for (const track of this.#tracks.values()) records += track.size;
    return records;
  }

  #remove(track: Track): void {
    this.#ended.delete(track);
    if (this.#tracks.get(track.tid) === track) this.#tracks.delete(track.tid);
    this.#rows = undefined;
  }
}
