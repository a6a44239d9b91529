import { PvmDSysErr, PvmHostFail, PvmNotImpl } from "../api/errors.js";
import type { Message } from "../wire/message.js";
import { Packer } from "../wire/packer.js";
import { WireError } from "../wire/protocol.js";
import { formatTid } from "../wire/tid.js";
import { Unpacker } from "../wire/unpacker.js";
import type { Daemon } from "./daemon.js";
import { HostFailure } from "./peers.js";
import type { Task } from "./task.js";

/** A reply's body, or nothing for a request that has no reply. */
export type Reply = Packer | Buffer | void;

/** A request as it is generated from its declaration. */
export interface Codec<Request, Result> {
  readonly tag: number;
  decodeRequest(body: Unpacker): Request;
  encodeReply(result: Result): Buffer;
}

export type Handler = (caller: Task, body: Unpacker, request: Message) => Reply | Promise<Reply>;

/** A task awaits each reply. One that asks this often while its queue is full is not reading at all. */
const MAX_UNREAD_REPLIES = 1000;

/** A reply of integers. */
export function ints(...values: number[]): Packer {
  return new Packer().ints(values);
}

/** A count, then that many integers. */
export function counted(values: readonly number[]): Packer {
  return ints(values.length).ints(values);
}

/** Hands each message for the daemon to the handler of its tag, and sends the reply. */
export class Requests {
  private readonly handlers = new Map<number, Handler>();
  private readonly unreadReplies = new WeakMap<Task, number>();

  constructor(private readonly daemon: Daemon) {}

  /** Answers a declared request. A HostFailure from the handler becomes PvmHostFail. */
  serve<Request, Result>(
    codec: Codec<Request, Result>,
    handler: (request: Request, caller: Task) => NoInfer<Result> | Promise<NoInfer<Result>>,
  ): void {
    this.on(codec.tag, (caller, body) => {
      const result = handler(codec.decodeRequest(body), caller);
      return result instanceof Promise ? result.then(codec.encodeReply) : codec.encodeReply(result);
    });
  }

  /** Takes a request whose layout is irregular, or which has no reply. */
  on(tag: number, handler: Handler): void {
    this.handlers.set(tag, handler);
  }

  dispatch(caller: Task, request: Message): void {
    const handler = this.handlers.get(request.tag);
    if (!handler) {
      this.daemon.log(`${formatTid(caller.tid)} sent the daemon the unknown tag ${formatTag(request)}`);
      return this.reply(caller, request, ints(PvmNotImpl));
    }
    try {
      const reply = handler(caller, new Unpacker(request), request);
      if (!(reply instanceof Promise)) return this.reply(caller, request, reply);
      reply.then(
        (body) => this.reply(caller, request, body),
        (error) => this.fail(caller, request, error),
      );
    } catch (error) {
      this.fail(caller, request, error);
    }
  }

  reply(caller: Task, { context, tag, waitId }: Message, body: Reply): void {
    const { router, congestion } = this.daemon;
    if (!body || !caller.receives) return;
    const full = caller.outbox.bytes > congestion.limit;
    const unread = full ? (this.unreadReplies.get(caller) ?? 0) + 1 : 0;
    this.unreadReplies.set(caller, unread);
    if (unread > MAX_UNREAD_REPLIES) congestion.cutOff(caller, "it makes requests but reads no replies");
    else router.tell({ tid: caller.tid, context, tag }, body, waitId);
  }

  private fail(caller: Task, request: Message, error: unknown): void {
    const name = `request ${formatTag(request)}`;
    if (error instanceof WireError)
      return this.daemon.congestion.cutOff(caller, `its ${name} is malformed: ${error.message}`);
    const expected = error instanceof HostFailure;
    const detail = error instanceof Error ? (expected ? error.message : error.stack) : String(error);
    this.daemon.log(`${name} of ${formatTid(caller.tid)} failed: ${detail}`);
    this.reply(caller, request, ints(expected ? PvmHostFail : PvmDSysErr));
  }
}

function formatTag({ tag }: Message): string {
  return `0x${(tag >>> 0).toString(16)}`;
}
