// A receiver that does not read must not fill the daemon, yet a send may neither wait nor be lost.
// So a sender is told that a queue is full, and only one that keeps on regardless is cut off.

import { setTimeout as sleep } from "node:timers/promises";
import { Advice, DAEMON_MAGIC, Link, LINK_MAGIC, QUEUE_GRACE_BYTES } from "../api/extensions.js";
import { TC_NOOP } from "../api/tags.js";
import { bodyLength, type Message } from "../wire/message.js";
import { Packer } from "../wire/packer.js";
import { Context } from "../wire/protocol.js";
import { formatTid, hostOf, isTask } from "../wire/tid.js";
import type { Daemon } from "./daemon.js";
import { memoryIsShort } from "./memory.js";
import type { Signal } from "./peers.js";
import type { Task } from "./task.js";

const HEADER_BYTES = 48;
/** When memory is short, any queue longer than this is full. */
const SHORT_QUEUE_BYTES = 1 << 20;
const LINK_POLL_MS = 50;
/** How long a task that is being cut off has to take the reason. */
const FAREWELL_MS = 100;

interface QueueState {
  sender: number;
  receiver: number;
  /** Why the queue is full; absent if it is open. */
  reason?: string;
}

interface Warning {
  readonly reason: string;
  bytesSince: number;
  readonly stopWatching?: () => void;
}

export class Congestion {
  /** For each sender here: the full queues that it was told of. */
  private readonly warned = new Map<Task, Map<number, Warning>>();
  /** For each sender here: the tasks that told it themselves that they hold too much. */
  private readonly refused = new WeakMap<Task, Map<number, Warning>>();
  /** For each full queue here: the senders told. */
  private readonly told = new Map<Task, Set<number>>();
  private readonly announce: Signal<QueueState>;

  constructor(private readonly daemon: Daemon) {
    this.announce = daemon.peers.signal("queue", (state) => this.advise(state));
    daemon.events.on("taskEnded", (task) => this.warned.delete(task));
    daemon.events.on("hostLost", (host) => {
      for (const [{ tid: sender }, queues] of this.warned)
        for (const receiver of queues.keys())
          if (hostOf(receiver) === host.tid) this.advise({ sender, receiver });
    });
  }

  /** The bytes that may wait for one receiver. */
  get limit(): number {
    const { maxQueuedBytes } = this.daemon.settings;
    return memoryIsShort() ? Math.min(maxQueuedBytes, SHORT_QUEUE_BYTES) : maxQueuedBytes;
  }

  /** Whether a message may be sent. If not, the sender has been cut off. */
  admit(sender: Task, receiver: number, message: Message): boolean {
    const { hosts, peers } = this.daemon;
    const warning = this.warned.get(sender)?.get(receiver) ?? this.refused.get(sender)?.get(receiver);
    if (!warning) {
      if (!hosts.isLocal(receiver) && peers.queuedBytes(receiver) > this.limit)
        void this.waitForLink(sender.tid, receiver);
      return true;
    }
    const admitted = warning.bytesSince <= QUEUE_GRACE_BYTES;
    if (admitted) warning.bytesSince += HEADER_BYTES + bodyLength(message);
    else this.cutOff(sender, warning.reason);
    return admitted;
  }

  /** Takes a TC_NOOP for `task`. Stock's library ignores a refusal in one, so the daemon enforces it. */
  overhear(task: Task, { source, fragments: [body] }: Message): void {
    if (!(body?.length >= 8) || body.readInt32BE(0) !== LINK_MAGIC) return;
    const kind = body.readInt32BE(4);
    if (kind !== Link.queueFull && kind !== Link.queueOpen) return;
    const refusals = this.refused.get(task) ?? new Map<number, Warning>();
    this.refused.set(task, refusals);
    refusals.get(source)?.stopWatching?.();
    if (kind === Link.queueOpen) return void refusals.delete(source);
    const stopWatching = this.daemon.exits.watch(source, () => refusals.delete(source));
    refusals.set(source, { reason: this.describe(source), bytesSince: 0, stopWatching });
  }

  /** A message from `sender` has left more than the limit waiting for `task`. */
  overflowed(task: Task, sender: number): void {
    if (!isTask(sender) || this.daemon.router.isInternal(sender)) return;
    let senders = this.told.get(task);
    if (!senders) {
      this.told.set(task, (senders = new Set()));
      this.daemon.log(this.describe(task.tid));
      void this.waitForReader(task, senders);
    }
    if (senders.has(sender)) return;
    senders.add(sender);
    this.announce(sender, { sender, receiver: task.tid, reason: this.describe(task.tid) });
  }

  /** Ends a task that has broken a limit or the protocol, and says why wherever its user may look. */
  cutOff(task: Task, reason: string): void {
    const { connection } = task;
    if (task.state !== "enrolled") return;
    this.daemon.output.report(`disconnected ${formatTid(task.tid)}: ${reason}`);
    this.daemon.output.remark(task, `pvmd: disconnected this task: ${reason}`);
    this.send(task.tid, Advice.cutOff, task.tid, reason);
    this.daemon.tasks.leave(task);
    void Promise.race([task.outbox.fallsTo(0), sleep(FAREWELL_MS)]).then(() => connection?.close());
  }

  private async waitForReader(task: Task, senders: Set<number>): Promise<void> {
    await task.outbox.fallsTo(this.limit / 2);
    this.told.delete(task);
    for (const sender of senders) this.announce(sender, { sender, receiver: task.tid });
  }

  private async waitForLink(sender: number, receiver: number): Promise<void> {
    const { peers } = this.daemon;
    this.advise({ sender, receiver, reason: this.describe(receiver) });
    while (peers.queuedBytes(receiver) > this.limit / 2) await sleep(LINK_POLL_MS);
    this.advise({ sender, receiver });
    // The receiver's own queue may have filled meanwhile; its daemon says so again when asked afresh.
    this.announce(receiver, { sender, receiver });
  }

  private advise({ sender, receiver, reason }: QueueState): void {
    const { tasks } = this.daemon;
    const task = tasks.get(sender);
    if (!task) {
      const reader = tasks.get(receiver);
      if (reader) this.told.get(reader)?.delete(sender);
      return;
    }
    const queues = this.warned.get(task) ?? new Map<number, Warning>();
    if (queues.has(receiver) === (reason !== undefined)) return;
    if (reason) queues.set(receiver, { reason, bytesSince: 0 });
    else queues.delete(receiver);
    this.warned.set(task, queues);
    this.send(sender, reason ? Advice.queueFull : Advice.queueOpen, receiver, reason ?? "");
  }

  private describe(receiver: number): string {
    const task = formatTid(receiver);
    if (memoryIsShort()) return `the daemon is short of memory, and messages are still waiting for ${task}`;
    return `more than ${this.limit} bytes (PVM_MAX_QUEUED) are waiting for ${task} to receive them`;
  }

  private send(tid: number, kind: number, subject: number, reason: string): void {
    const body = new Packer().ints([DAEMON_MAGIC, kind, subject]).string(reason);
    this.daemon.router.tell({ tid, context: Context.control, tag: TC_NOOP }, body);
  }
}
