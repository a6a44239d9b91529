import { TC_CONACK, TC_CONREQ, TC_NOOP } from "../api/tags.js";
import { encodeMessage } from "../wire/frame.js";
import { bodyLength, makeMessage, type Message } from "../wire/message.js";
import { Packer } from "../wire/packer.js";
import { Context, PROTOCOL_VERSION } from "../wire/protocol.js";
import { daemonOf, formatTid, hostOf, isMulticast, isTask, LOCAL_DAEMON } from "../wire/tid.js";
import type { Daemon } from "./daemon.js";
import type { Sink, Task } from "./task.js";

/** The debug mask's bit for messages that have nowhere to go. */
const DEBUG_STRAYS = 0x200;

/** Carries whole messages to tasks on any host, in the order given. */
export class Router {
  private readonly internal = new Map<number, (message: Message) => void>();

  constructor(private readonly daemon: Daemon) {}

  /**
   * Runs a task inside the daemon. It is alive for notices, is in no task list, refuses direct routes
   * and gets no other control message. A WireError from `receive` is the sender's fault, and is logged.
   * @param tid A TID of this host, numbered from FIRST_INTERNAL_NUMBER.
   */
  addInternalTask(tid: number, receive: (message: Message) => void): void {
    this.internal.set(tid, receive);
  }

  isInternal(tid: number): boolean {
    return this.internal.has(tid);
  }

  /** Takes a message that a task of this host has sent. */
  fromTask(sender: Task, message: Message): void {
    const { congestion, requests, recorder } = this.daemon;
    message.source = sender.tid;
    if (isTask(message.destination)) {
      if (recorder.bits) recorder.sending(sender, message, [message.destination]);
      if (congestion.admit(sender, message.destination, message)) this.send(message);
    } else if (isMulticast(message.destination)) {
      const { recipients } = sender;
      sender.recipients = [];
      if (recorder.bits) recorder.sending(sender, message, recipients);
      if (recipients.every((tid) => congestion.admit(sender, tid, message)))
        this.multicast(message, recipients);
    } else {
      requests.dispatch(sender, message);
    }
  }

  fromPeer(message: Message, recipients: readonly number[]): void {
    for (const destination of recipients) this.deliver({ ...message, destination });
  }

  /** Sends a message to the task that it names. If there is none, it is dropped. */
  send(message: Message): void {
    const { destination } = message;
    if (this.daemon.hosts.isLocal(destination)) this.deliver(message);
    else this.daemon.peers.forward(destination, message, [destination]);
  }

  /** Sends a message of the daemon's own. */
  tell({ tid, context, tag }: Sink, body: Packer | Buffer, waitId = 0): void {
    if (!isTask(tid)) return;
    const { hosts } = this.daemon;
    const source = hosts.isLocal(tid) ? LOCAL_DAEMON : daemonOf(hosts.self.tid);
    const bytes = body instanceof Packer ? body.finish() : body;
    this.send(makeMessage({ destination: tid, source, context, tag, waitId }, bytes));
  }

  /** Sends a message to many tasks, with one copy for each other host. */
  multicast(message: Message, recipients: readonly number[]): void {
    const remote = new Map<number, number[]>();
    for (const destination of recipients) {
      const host = hostOf(destination);
      if (this.daemon.hosts.isLocal(host)) this.deliver({ ...message, destination });
      else if (remote.has(host)) remote.get(host)?.push(destination);
      else remote.set(host, [destination]);
    }
    for (const [host, tids] of remote) this.daemon.peers.forward(host, message, tids);
  }

  private deliver(message: Message): void {
    const { tasks, congestion, settings, recorder } = this.daemon;
    const task = tasks.get(message.destination);
    if (task?.receives) {
      if (recorder.bits) recorder.delivering(task, message);
      task.outbox.add(encodeMessage(message));
      if (message.tag === TC_NOOP) congestion.overhear(task, message);
      if (task.outbox.bytes > congestion.limit) congestion.overflowed(task, message.source);
    } else if (this.internal.has(message.destination)) {
      this.deliverInside(message);
    } else if (settings.debugMask & DEBUG_STRAYS) {
      const route = `from ${formatTid(message.source)} to ${formatTid(message.destination)}`;
      this.daemon.log(`dropped ${bodyLength(message)} bytes with tag ${message.tag} ${route}: no such task`);
    }
  }

  private deliverInside(message: Message): void {
    const { source, destination, context, tag } = message;
    if (context === Context.control) {
      if (tag !== TC_CONREQ) return;
      const refusal = new Packer().int(PROTOCOL_VERSION).int(1).string("").finish();
      return this.send(
        makeMessage({ destination: source, source: destination, context, tag: TC_CONACK }, refusal),
      );
    }
    try {
      this.internal.get(destination)?.(message);
    } catch (error) {
      this.daemon.log(
        `ignored a message from ${formatTid(source)} to ${formatTid(destination)}: ${String(error)}`,
      );
    }
  }
}
