// One task's place in the machine. Every message that it sends, receives or waits for passes through here.

import { messageOf } from "../message-of.js";
import { GROUP_CONTEXT } from "../api/group-protocol.js";
import type { Awaited } from "../api/observation.js";
import { requests } from "../wire/generated/requests.js";
import type { Message as WireMessage } from "../wire/message.js";
import { Context } from "../wire/protocol.js";
import { isDaemon, isTask, multicastAddressOf } from "../wire/tid.js";
import type { Unpacker } from "../wire/unpacker.js";
import { packedBody, type Body } from "./body.js";
import type { Connection } from "./connection.js";
import { handleControl } from "./control.js";
import { DaemonRequests } from "./daemon-requests.js";
import type { Enrolment, Environment } from "./enrolment.js";
import { PvmError } from "./error.js";
import { Exits } from "./exits.js";
import { Inbox, type Filter, type Waiter } from "./inbox.js";
import type { Lanes } from "./lanes/lanes.js";
import { receiverFull, type Limits } from "./limits.js";
import { Link, sendLink } from "./link.js";
import { Received } from "./message.js";
import type { Recorder } from "./observe/recorder.js";
import type { Sinks } from "./sinks.js";
import { overdueTurn } from "./turns.js";
import { checkWaitOptions, limitWait, type Abortable, type WaitOptions } from "./waiting.js";

export interface Outgoing {
  readonly tag: number;
  readonly context: number;
  readonly waitId?: number;
  readonly body: Body;
}

/** A reason to keep the process running. */
export interface Hold {
  /** Absent while the library waits for an answer that is sure to come. */
  readonly awaited?: Awaited;
  /** It has a timeout, or a signal that may end it. */
  readonly timed?: boolean;
}

export type AskOptions = Abortable & Pick<Hold, "awaited">;

/** How many tasks of this thread are keeping it running. */
export let holdingEndpoints = 0;

interface RequestCodec<Request, Reply> {
  readonly tag: number;
  encodeRequest(request: Request): Buffer;
  decodeReply(body: Unpacker): Reply;
}

export class Endpoint {
  readonly tid: number;
  /** 0 for none, or PvmParentNotSet. */
  readonly parent: number;
  readonly connection: Connection;
  readonly inbox = new Inbox();
  readonly exits: Exits;
  /** Resolves with the error that later calls give. */
  readonly closed: Promise<PvmError>;
  readonly closeListeners = new Set<(error: PvmError) => void>();
  /** The tasks that the daemon will queue no more for. */
  readonly fullQueues = new Set<number>();
  /** The tasks that say they hold too much themselves, each with a function that stops watching for its end. */
  readonly fullInboxes = new Map<number, () => void>();
  readonly holds = new Set<Hold>();
  /** Changes whenever a hold begins or ends. */
  activity = 0;
  /** Set while someone observes. */
  recorder: Recorder | undefined;
  lanes: Lanes | undefined;
  sinks: Sinks;
  /** The default for sends, receives, notices and children. */
  context: number;
  private readonly requests: DaemonRequests;
  /** The tasks that were told that this one holds too much. */
  private readonly refused = new Set<number>();
  private closedBy: PvmError | undefined;

  constructor(
    { connection, identity }: Enrolment,
    readonly env: Environment,
    readonly limits: Limits,
  ) {
    this.tid = identity.tid;
    this.parent = identity.parent;
    this.sinks = { output: identity.output, trace: identity.trace };
    this.context = Number(env.PVMCTX) | 0;
    this.connection = connection;
    this.exits = new Exits(connection);
    this.requests = new DaemonRequests(connection, identity.resourceManager);
    this.closed = new Promise((resolve) => this.closeListeners.add(resolve));
    connection.onMessage = (message) => this.arrive(message);
    connection.onClose = (cause) => {
      const detail = `the daemon has gone${cause ? ` (${messageOf(cause)})` : ""}`;
      this.close(new PvmError("PvmSysErr", detail, { cause }));
    };
    connection.keepProcessAlive(false);
  }

  get isOpen(): boolean {
    return this.closedBy === undefined;
  }

  requireOpen(): void {
    if (this.closedBy) throw this.closedBy;
  }

  /** Takes the data before it returns. The promise, if any, is of the message being out of this process. */
  send(to: number | readonly number[], message: Outgoing): Promise<void> | undefined {
    this.requireOpen();
    this.requireRoom(message.body.length);
    if (this.recorder) message = this.recorder.sending(to, message);
    try {
      if (typeof to !== "number") this.multicast(to, message);
      else if (this.needsDaemon(to, message)) this.write(to, message);
    } finally {
      this.lanes?.sent();
    }
    return this.connection.flushed?.then(() => this.requireOpen()) ?? overdueTurn();
  }

  sendControl(to: number, tag: number, body: Body): void {
    this.write(to, { tag, context: Context.control, body });
  }

  receive(filter: Filter): Promise<Received>;
  receive(filter: Filter, options: WaitOptions, peek?: boolean): Promise<Received | undefined>;
  receive(filter: Filter, options: WaitOptions = {}, peek = false): Promise<Received | undefined> {
    const turn = overdueTurn();
    const result = new Promise<Received | undefined>((resolve, reject) => {
      checkWaitOptions(options);
      const queued = this.inbox.take(filter, peek);
      if (!queued) {
        const found = (message: Received): void => {
          if (!peek) this.recorder?.received(message);
          resolve(message);
        };
        return this.wait({ filter, peek, resolve: found, reject }, options, resolve);
      }
      if (this.inbox.bytes <= this.limits.maxQueued) this.takeMore();
      if (!peek) this.recorder?.received(queued);
      resolve(queued);
    });
    return turn ? result.finally(() => turn) : result;
  }

  /** Queues a message from the daemon's socket or a lane. */
  deliver(message: Received): void {
    this.inbox.deliver(message);
    if (this.inbox.bytes <= this.limits.maxQueued) return;
    this.inbox.rejectWaiters(this.inboxFull());
    // The backlog then builds up in the daemon, which refuses the senders.
    if (this.holds.size === 0) this.connection.pause();
    else this.refuse(message.from);
  }

  async request<Request, Reply>(codec: RequestCodec<Request, Reply>, request: Request): Promise<Reply> {
    const reply = await this.ask(codec.tag, codec.encodeRequest(request));
    return reply.read(codec.decodeReply);
  }

  async ask(tag: number, body: Buffer, { signal, awaited }: AskOptions = {}): Promise<Received> {
    this.requireOpen();
    signal?.throwIfAborted();
    const release = this.hold({ awaited, timed: signal !== undefined });
    let stopLimit: (() => void) | undefined;
    try {
      return new Received(
        await new Promise((resolve, reject) => {
          stopLimit = limitWait({ signal }, () => {}, reject);
          this.requests.ask(tag, body).then(resolve, reject);
        }),
      );
    } finally {
      stopLimit?.();
      release();
    }
  }

  tell(tag: number, body: Buffer): void {
    this.requireOpen();
    this.requests.tell(tag, body);
  }

  /** Keeps the process running, and the socket read, until the function returned is called. */
  hold(hold: Hold = {}): () => void {
    this.holds.add(hold);
    this.holdsChanged(this.holds.size === 1 ? 1 : 0);
    this.connection.resume();
    if (hold.awaited) this.recorder?.waitBegan(hold.awaited);
    return () => {
      if (!this.holds.delete(hold)) return;
      this.holdsChanged(this.holds.size === 0 ? -1 : 0);
      if (hold.awaited) this.recorder?.waitEnded();
    };
  }

  private holdsChanged(holding: -1 | 0 | 1): void {
    this.activity = (this.activity + 1) | 0;
    holdingEndpoints += holding;
    if (holding) this.connection.keepProcessAlive(holding > 0);
  }

  close(error: PvmError): void {
    if (this.closedBy) return;
    this.closedBy = error;
    this.recorder?.stop();
    this.recorder = undefined;
    this.connection.close();
    this.lanes?.close();
    this.lanes = undefined;
    this.inbox.rejectWaiters(error);
    this.requests.rejectAll(error);
    for (const listener of this.closeListeners) listener(error);
  }

  /** Takes a message from the daemon's socket. */
  arrive(wire: WireMessage): void {
    if (this.closedBy || (wire.tag < 0 && this.requests.take(wire))) return;
    const message = new Received(wire);
    if (wire.context === Context.control && wire.tag < 0) return handleControl(this, message);
    // What the sender, or the subject of a notice, put on a lane came first.
    const isNotice = isDaemon(wire.source) && message.byteLength === 4;
    this.lanes?.drain(isNotice ? Buffer.concat(wire.fragments).readInt32BE() : wire.source);
    this.deliver(message);
  }

  /** For when the socket cannot be paused, since a call is waiting for its answer. */
  private refuse(sender: number): void {
    if (!isTask(sender) || this.refused.has(sender)) return;
    this.refused.add(sender);
    sendLink(this, sender, Link.queueFull);
  }

  private takeMore(): void {
    this.connection.resume();
    if (this.refused.size === 0 || !this.isOpen) return;
    for (const sender of this.refused) sendLink(this, sender, Link.queueOpen);
    this.refused.clear();
  }

  private wait(waiter: Waiter, options: WaitOptions, timeOut: (nothing: undefined) => void): void {
    this.requireOpen();
    if (this.inbox.bytes > this.limits.maxQueued) throw this.inboxFull();
    this.inbox.waiters.push(waiter);
    this.lanes?.poll(waiter, options.timeout !== 0);
    if (!this.inbox.waiters.includes(waiter)) return;

    const timed = options.timeout !== undefined || options.signal !== undefined;
    const release = this.hold({
      awaited: options.timeout === 0 ? undefined : awaitedBy(waiter.filter),
      timed,
    });
    const { resolve, reject } = waiter;
    const ending =
      <Value>(settle: (value: Value) => void) =>
      (value: Value): void => {
        this.inbox.cancel(waiter);
        stopLimits();
        release();
        settle(value);
      };
    const stopLimits = limitWait(options, () => ending(timeOut)(undefined), ending(reject));
    waiter.resolve = ending(resolve);
    waiter.reject = ending(reject);
  }

  private multicast(tids: readonly number[], { body, ...envelope }: Outgoing): void {
    const message = { ...envelope, body: packedBody(body.fragments(), body.encoding) };
    const recipients = [...new Set(tids)].filter((tid) => tid !== this.tid).sort((a, b) => a - b);
    const rest: number[] = [];
    const refusals: unknown[] = [];
    for (const tid of recipients) {
      try {
        if (this.needsDaemon(tid, message)) rest.push(tid);
      } catch (error) {
        refusals.push(error);
      }
    }
    if (rest.length > 0) {
      this.requests.tell(requests.mca.tag, requests.mca.encodeRequest({ tids: rest }));
      this.write(multicastAddressOf(this.tid), message);
    }
    if (refusals.length > 0) throw refusals[0];
  }

  /** Sends the message on a lane if it can. Throws if the receiver has too much waiting. */
  private needsDaemon(tid: number, message: Outgoing): boolean {
    if (this.lanes?.send(tid, message)) return false;
    if (this.fullQueues.has(tid) || this.fullInboxes.has(tid)) throw receiverFull(tid);
    return true;
  }

  private write(destination: number, { tag, context, waitId = 0, body }: Outgoing): void {
    const { encoding } = body;
    const fragments = body.fragments();
    this.connection.write({ destination, source: this.tid, tag, context, waitId, encoding, fragments });
  }

  private requireRoom(length: number): void {
    const { maxMessage, maxQueued } = this.limits;
    const { backlog } = this.connection;
    if (length > maxMessage)
      throw new PvmError(
        "PvmOutOfRes",
        `a message of ${length} bytes is over PVM_MAX_MESSAGE (${maxMessage})`,
      );
    if (backlog > 0 && backlog + length > maxQueued)
      throw new PvmError(
        "PvmOutOfRes",
        `unsent messages are over PVM_MAX_QUEUED (${maxQueued}); await each send`,
      );
  }

  private inboxFull(): PvmError {
    const detail = `unreceived messages are over PVM_MAX_QUEUED (${this.limits.maxQueued}), and none matches`;
    return new PvmError("PvmOutOfRes", detail);
  }
}

function awaitedBy({ from, tag, context, awaited }: Filter): Awaited | undefined {
  const isLibrarys = context === Context.control || context === GROUP_CONTEXT;
  return awaited ?? (isLibrarys ? undefined : { what: "message", from, tag, context });
}
