import { constants } from "node:os";
import { PvmNoTask } from "../api/errors.js";
import { SYSCTX_FIRST, SYSCTX_LAST } from "../api/tags.js";
import { requests } from "../wire/generated/requests.js";
import { formatTid } from "../wire/tid.js";
import { badArgument, requireInteger, requireKey, requireTask } from "./arguments.js";
import { bodyOf, type Data, type EncodingName, type MessageType, type Packer } from "./body.js";
import type { Endpoint } from "./endpoint.js";
import { check, failure, publicError } from "./error.js";
import { GroupServer } from "./group-server.js";
import { Group } from "./group.js";
import { Hosts } from "./hosts.js";
import { ANY, type Filter } from "./inbox.js";
import { exit, halt, taskHasLeft } from "./leaving.js";
import { Mailbox } from "./mailbox.js";
import type { Envelope, Message, TypedMessage } from "./message.js";
import { exited, notify, type NoticeRequest } from "./notices.js";
import { Output } from "./output.js";
import { Pool, type PoolOptions } from "./pool.js";
import { register, type Role, type TracerOptions } from "./roles.js";
import { redirect, type Sinks } from "./sinks.js";
import { siblings, spawn, type SpawnOptions } from "./spawn.js";
import { overdueTurn } from "./turns.js";
import type { Abortable, WaitOptions } from "./waiting.js";

export interface SendOptions {
  /** The default is `"xdr"`. */
  encoding?: EncodingName;
  context?: number;
  /** Pairs a reply with its request, in the protocols of `register`. */
  waitId?: number;
}

export interface ReceiveOptions extends WaitOptions {
  /** The sender. Any, if absent. */
  from?: number;
  /** Any, if absent. */
  tag?: number;
  /** The default is the task's own; -1 is any. */
  context?: number;
  /** A further test that the message must pass. */
  match?: (envelope: Envelope) => boolean;
}

type Untimed = { timeout?: undefined };
type TypedOptions = Omit<ReceiveOptions, "tag">;
type Recipients = number | readonly number[];

export interface TaskInfo {
  readonly tid: number;
  /** 0 if it has none. */
  readonly parent: number;
  /** The tid of its host. */
  readonly host: number;
  /** The bits of `ti_flag` in pvm3.h. */
  readonly flags: number;
  readonly name: string;
  readonly pid: number;
}

/** A member of the virtual machine. `enroll` makes one. */
export class Task implements AsyncDisposable {
  readonly tid: number;
  /** The task that spawned this one, if any did and did not hide it. */
  readonly parent: number | undefined;
  readonly hosts: Hosts;
  readonly mailbox: Mailbox;
  /** Resolves when the task has exited, or has lost its daemon. */
  readonly closed: Promise<void>;
  /** Lets `send` address daemons and use the protocol's negative tags, as `PvmResvTids` does. */
  allowReserved = false;
  readonly #endpoint: Endpoint;
  readonly #groupServer: GroupServer;
  #siblings: Promise<number[]> | undefined;
  #exit: Promise<void> | undefined;

  constructor(endpoint: Endpoint) {
    this.#endpoint = endpoint;
    this.#groupServer = new GroupServer(endpoint);
    this.tid = endpoint.tid;
    this.parent = endpoint.parent > 0 ? endpoint.parent : undefined;
    this.hosts = new Hosts(endpoint);
    this.mailbox = new Mailbox(endpoint);
    this.closed = endpoint.closed.then(() => {});
  }

  /**
   * Sends to one task, or to each other task of a list. The data is read at once, and messages arrive in
   * the order of the calls. It resolves when the message has left this process, without waiting for a receive.
   */
  send(to: Recipients, tag: number, data?: Data, options?: SendOptions): Promise<void>;
  send<Value>(to: Recipients, type: MessageType<Value>, value: Value, options?: SendOptions): Promise<void>;
  async send(
    to: Recipients,
    kind: number | MessageType<unknown>,
    value?: unknown,
    options: SendOptions = {},
  ): Promise<void> {
    // The daemon would drop what follows the request to leave.
    if (this.#exit) throw taskHasLeft();
    const typed = typeof kind === "object";
    const data = typed ? (packer: Packer) => kind.pack(packer, value) : (value as Data | undefined);
    const checkTid = this.allowReserved ? requireInteger : requireTask;
    const recipients =
      typeof to === "object"
        ? Array.from(to, (tid) => requireTask("a recipient", tid))
        : checkTid("the recipient", to);
    const message = {
      tag: requireInteger("tag", typed ? kind.tag : kind, this.allowReserved ? undefined : 0),
      context: requireInteger("context", options.context ?? this.context, 0),
      waitId: options.waitId,
      body: bodyOf(data, options.encoding),
    };
    try {
      const sent = this.#endpoint.send(recipients, message);
      if (sent) await sent;
    } catch (error) {
      // A loop that tries again must let in the news that the receiver has caught up.
      await overdueTurn();
      throw publicError(error);
    }
  }

  /** Takes the earliest message that matches. Of several pending receives, the earliest that matches gets it. */
  recv(options?: ReceiveOptions & Untimed): Promise<Message>;
  recv(options: ReceiveOptions): Promise<Message | undefined>;
  recv<Value>(type: MessageType<Value>, options?: TypedOptions & Untimed): Promise<TypedMessage<Value>>;
  recv<Value>(type: MessageType<Value>, options: TypedOptions): Promise<TypedMessage<Value> | undefined>;
  recv(first?: ReceiveOptions | MessageType<unknown>, second?: TypedOptions): Promise<Envelope | undefined> {
    return this.#receive(first, second);
  }

  /** Receives again and again, until a `timeout` passes in silence or this task exits. */
  messages(options?: ReceiveOptions): AsyncGenerator<Message, void>;
  messages<Value>(
    type: MessageType<Value>,
    options?: TypedOptions,
  ): AsyncGenerator<TypedMessage<Value>, void>;
  async *messages(
    first?: ReceiveOptions | MessageType<unknown>,
    second?: TypedOptions,
  ): AsyncGenerator<Envelope, void> {
    try {
      for (let message; (message = await this.#receive(first, second));) yield message;
    } catch (error) {
      if (!this.#exit) throw error;
    }
  }

  /** Describes the message that `recv` would take, and leaves it. It does not wait, unless given a timeout. */
  async probe(options: ReceiveOptions = {}): Promise<Envelope | undefined> {
    const wait = { signal: options.signal, timeout: options.timeout ?? 0 };
    return (await this.#endpoint.receive(this.#filter(options, options.tag), wait, true))?.envelope;
  }

  /** Starts tasks, and returns their tids. If any cannot start, the error's `results` tell of all. */
  spawn(file: string, options: SpawnOptions = {}): Promise<number[]> {
    return spawn(this.#endpoint, file, options);
  }

  /** The tasks that were started by the same call as this one, this one among them. */
  async siblings(): Promise<number[]> {
    return [...(await (this.#siblings ??= siblings(this.#endpoint)))];
  }

  /** Every task of the machine, or those of one host, or one task. */
  async tasks(where = 0): Promise<TaskInfo[]> {
    const reply = await this.#endpoint.request(requests.task, { where: requireInteger("where", where, 0) });
    if (typeof reply === "number") throw failure(reply, `list the tasks of ${formatTid(where)}`);
    return reply.tasks.filter(({ tid }) => tid !== 0);
  }

  async isRunning(tid: number): Promise<boolean> {
    const { status } = await this.#endpoint.request(requests.pstat, { tid: requireTask("tid", tid) });
    return status !== PvmNoTask && check(status, `ask about ${formatTid(tid)}`) === 0;
  }

  /** Sends a task a signal. It is no error if the task has ended. */
  async kill(tid: number, signal: NodeJS.Signals | number = "SIGTERM"): Promise<void> {
    const signum =
      typeof signal === "number"
        ? requireInteger("signal", signal, 0)
        : requireKey("signal", signal, { ...constants.signals });
    await this.#endpoint.request(requests.sendsig, { tid: requireTask("tid", tid), signum });
  }

  /** Resolves when a task has ended or lost its host, and all that it sent has arrived. */
  exited(tid: number, options: Abortable = {}): Promise<void> {
    return exited(this.#endpoint, tid, options);
  }

  /** Asks to be told of events by messages, as `pvm_notify` does. */
  notify(request: NoticeRequest): void {
    notify(this.#endpoint, request);
  }

  /** A sink for `spawn`'s `output`, to read with `for await`. */
  catchOutput(): Output {
    return new Output(this.#endpoint);
  }

  /** Where this task's output and trace go, and by default its children's. */
  get sinks(): Sinks {
    return this.#endpoint.sinks;
  }

  redirect(sinks: Partial<Sinks>): Promise<void> {
    return redirect(this.#endpoint, sinks);
  }

  /** The context of calls that name none. A spawned task starts in its parent's. */
  get context(): number {
    return this.#endpoint.context;
  }

  set context(context: number) {
    this.#endpoint.context = requireInteger("context", context, 0);
  }

  /** A context that no other task has been given. */
  async newContext(): Promise<number> {
    return check((await this.#endpoint.request(requests.context, { context: 0 })).result, "make a context");
  }

  async freeContext(context: number): Promise<void> {
    const reply = await this.#endpoint.request(requests.context, {
      context: requireInteger("context", context, 1),
    });
    check(reply.result, `free context ${context}`);
  }

  group(name: string): Group {
    return new Group(this.#groupServer, name);
  }

  /** Spreads items over tasks that answer each `work` message with one `result` message. */
  pool<Item, Result>(workers: readonly number[], options: PoolOptions<Item, Result>): Pool<Item, Result> {
    return new Pool(this, this.#endpoint, workers, options);
  }

  /** Takes a role, until the result is disposed of or the task ends. */
  register(role: Role): Promise<AsyncDisposable>;
  register(role: "tracer", options: TracerOptions): Promise<AsyncDisposable>;
  register(role: Role | "tracer", options?: TracerOptions): Promise<AsyncDisposable> {
    return register(this.#endpoint, role, options);
  }

  /** Ends every other task and every daemon. */
  halt(): Promise<void> {
    const halted = halt(this.#endpoint);
    this.#exit ??= halted.catch(() => {});
    return halted;
  }

  /** Leaves the machine once all that was sent is on its way. Pending calls reject with PvmSysErr. */
  exit(): Promise<void> {
    return (this.#exit ??= exit(this.#endpoint));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.exit();
  }

  async #receive(
    first: ReceiveOptions | MessageType<unknown> = {},
    second: TypedOptions = {},
  ): Promise<Envelope | undefined> {
    if (typeof first !== "object") throw badArgument("the filter", "an object such as { from, tag }", first);
    const type = "unpack" in first ? first : undefined;
    const options = "unpack" in first ? second : first;
    const message = await this.#endpoint.receive(this.#filter(options, first.tag), options);
    if (!message || !type) return message;
    const typed: TypedMessage<unknown> = { ...message.envelope, value: type.unpack(message) };
    return typed;
  }

  #filter({ from = ANY, context = this.context, match }: TypedOptions, tag = ANY): Filter {
    const outsideLibrary = (envelope: Envelope): boolean =>
      (envelope.context < SYSCTX_LAST || envelope.context > SYSCTX_FIRST) && (!match || match(envelope));
    return {
      from: requireInteger("from", from),
      tag: requireInteger("tag", tag, this.allowReserved ? undefined : ANY),
      context: requireInteger("context", context, ANY),
      match: context === ANY ? outsideLibrary : match,
    };
  }
}
