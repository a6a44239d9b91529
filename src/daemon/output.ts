// What tasks write goes as records to their output sink, or as lines to the master if they have none.

import { TO_EOF, TO_NEW, TO_SPAWN } from "../api/tags.js";
import { formatTid, hostOf } from "../wire/tid.js";
import type { Daemon } from "./daemon.js";
import { MASTER } from "./hosts.js";
import { ifHostFails, type Procedure, type Signal } from "./peers.js";
import { ints } from "./requests.js";
import type { Sink, Task } from "./task.js";

/** Stock's library has room for no larger record. */
const RECORD_BYTES = 3996;
const LONGEST_LINE_BYTES = 64 << 10;
/** A task that floods its output is held up while this much is waiting for its collector. */
const COLLECTOR_BACKLOG_BYTES = 16 << 20;
const NEWLINE = 10;

type OutputRecord = { sink: Sink; tid: number } & (
  { kind: "begin"; parent: number; spawned: boolean } | { kind: "data"; bytes: Buffer } | { kind: "end" }
);

export class Output {
  /** Tasks whose pipe is open, and the last line of each while it is unfinished. */
  private readonly piped = new Map<Task, Buffer>();
  private readonly finished = new WeakSet<Task>();
  /** Tasks elsewhere with a collector here, which waits for their end even if their host is lost. */
  private readonly remoteWriters = new Map<number, Sink>();
  private readonly post: Signal<OutputRecord>;
  private readonly print: Signal<Buffer>;
  private readonly warn: Signal<string>;
  private readonly backlogFalls: Procedure<{ tid: number; level: number }, void>;

  constructor(private readonly daemon: Daemon) {
    const { peers, events, tasks } = daemon;
    this.post = peers.signal("output.record", (record) => this.deliver(record));
    this.print = peers.signal("output.print", (lines) => daemon.print(lines));
    this.warn = peers.signal("output.warn", (text) => daemon.warn(text));
    this.backlogFalls = peers.procedure("output.wait", ({ tid, level }) =>
      tasks.get(tid)?.outbox.fallsTo(level),
    );
    events.on("taskJoined", (task) => this.begin(task, -1, true));
    events.on("taskEnded", (task) => this.piped.has(task) || this.end(task));
    events.on("hostLost", (host) => {
      for (const [tid, sink] of this.remoteWriters)
        if (hostOf(tid) === host.tid) this.deliver({ kind: "end", sink, tid });
    });
  }

  /** Announces a task to its sink. A resource manager reports the spawn of its tasks itself. */
  begin({ output: sink, tid }: Task, parent: number, spawned: boolean): void {
    if (sink.tid > 0) this.post(sink.tid, { kind: "begin", sink, tid, parent, spawned });
  }

  /** The task's output now ends with its pipe, which may outlast the task. */
  openPipe(task: Task): void {
    this.piped.set(task, Buffer.alloc(0));
  }

  closePipe(task: Task): void {
    this.finishLine(task);
    if (this.piped.delete(task)) this.end(task);
  }

  write(task: Task, bytes: Buffer): void {
    const { output: sink, tid } = task;
    this.daemon.recorder.wrote(task, bytes);
    if (sink.tid > 0) return this.post(sink.tid, { kind: "data", sink, tid, bytes });
    const text = Buffer.concat([this.piped.get(task) ?? Buffer.alloc(0), bytes]);
    const whole = text.lastIndexOf(NEWLINE) + 1;
    if (whole > 0) this.printLines(tid, text.subarray(0, whole - 1));
    this.piped.set(task, Buffer.from(text.subarray(whole)));
    if (text.length - whole > LONGEST_LINE_BYTES) this.finishLine(task);
  }

  /** Adds a line of the daemon's to what a task's collector gets. */
  remark(task: Task, text: string): void {
    if (task.output.tid > 0 && !this.finished.has(task)) this.write(task, Buffer.from(`${text}\n`));
  }

  /** Tells the user, through the master, why something that a task asked for was not done. */
  report(text: string): void {
    if (!this.daemon.hosts.isMaster) this.daemon.log(text);
    this.warn(MASTER, text);
  }

  redirect(task: Task, sink: Sink): void {
    const open = !this.finished.has(task);
    this.finishLine(task);
    if (open) this.postEnd(task);
    task.output = sink;
    if (open) this.begin(task, task.parent, true);
  }

  /** Resolves when all that was written has reached the sink's host, and the sink has room for more. */
  hasRoom({ output: { tid } }: Task): Promise<void> {
    const level = Math.min(COLLECTOR_BACKLOG_BYTES, this.daemon.congestion.limit / 2);
    return this.backlogFalls(tid > 0 ? tid : MASTER, { tid, level }).catch(ifHostFails(undefined));
  }

  /** Resolves when all that was sent to the sink has reached its host. */
  arrived({ tid }: Sink): Promise<void> {
    return this.backlogFalls(tid, { tid, level: Infinity }).catch(ifHostFails(undefined));
  }

  private end(task: Task): void {
    if (!this.finished.has(task)) this.postEnd(task);
    this.finished.add(task);
  }

  private postEnd({ output: sink, tid }: Task): void {
    if (sink.tid > 0) this.post(sink.tid, { kind: "end", sink, tid });
  }

  private finishLine(task: Task): void {
    const line = this.piped.get(task);
    if (!line?.length) return;
    this.printLines(task.tid, line);
    this.piped.set(task, Buffer.alloc(0));
  }

  private printLines(tid: number, lines: Buffer): void {
    const prefix = `[${formatTid(tid)}] `;
    // Latin-1 leaves every byte as it is, whatever the task's own encoding.
    const text = `${prefix}${lines.toString("latin1").replaceAll("\n", `\n${prefix}`)}\n`;
    this.print(MASTER, Buffer.from(text, "latin1"));
  }

  private deliver(record: OutputRecord): void {
    const { router, hosts } = this.daemon;
    const { sink, tid } = record;
    if (record.kind === "begin") {
      if (!hosts.isLocal(tid)) this.remoteWriters.set(tid, sink);
      router.tell(sink, ints(tid, TO_NEW, record.parent));
      if (record.spawned) router.tell(sink, ints(tid, TO_SPAWN, record.parent));
    } else if (record.kind === "end") {
      this.remoteWriters.delete(tid);
      router.tell(sink, ints(tid, TO_EOF));
    } else {
      for (let start = 0; start < record.bytes.length; start += RECORD_BYTES) {
        const piece = record.bytes.subarray(start, start + RECORD_BYTES);
        router.tell(sink, ints(tid, piece.length).bytes(piece));
      }
    }
  }
}
