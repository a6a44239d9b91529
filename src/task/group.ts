import { GroupTag } from "../api/group-protocol.js";
import { badArgument, requireInteger, requireTask, requireText } from "./arguments.js";
import { allocate, copyOf, isNumberArray, type NumberArray, type NumberArrayType } from "./arrays.js";
import { Collective } from "./collectives.js";
import { failure, PvmError } from "./error.js";
import type { GroupServer } from "./group-server.js";
import { PvmNotInGroup } from "../api/errors.js";
import { combinerOf, type Reduction } from "./reductions.js";

export interface CollectiveOptions {
  /** Every member gives the same tag. */
  tag: number;
  /** The root's instance number. The default is 0. */
  root?: number;
}

const PRESENT_SIZE = -1;

/** A named group of tasks. Any task may ask about it; only members take part in barriers and collectives. */
export class Group implements AsyncDisposable {
  readonly #server: GroupServer;
  #joined = false;

  constructor(
    server: GroupServer,
    readonly name: string,
  ) {
    if (requireText("a group's name", name) === "") throw new PvmError("PvmNullGroup");
    this.#server = server;
  }

  /** Returns this task's instance number. */
  async join(): Promise<number> {
    const instance = await this.#ask(GroupTag.Join, "join");
    this.#joined = true;
    return instance;
  }

  async leave(): Promise<void> {
    this.#joined = false;
    await this.#ask(GroupTag.Leave, "leave");
  }

  /** Leaves the group, if it was joined through this object. */
  async [Symbol.asyncDispose](): Promise<void> {
    if (this.#joined && this.#server.endpoint.isOpen) await this.leave();
  }

  size(): Promise<number> {
    return this.#ask(GroupTag.Size, "count");
  }

  /** Their tids, in instance order. Sending to them is `pvm_bcast`. */
  members(): Promise<number[]> {
    return this.#members(GroupTag.Members);
  }

  async tidOf(instance: number): Promise<number> {
    return this.#ask(GroupTag.TidOf, `find instance ${instance} of`, requireInteger("instance", instance, 0));
  }

  async instanceOf(tid: number): Promise<number> {
    return this.#ask(GroupTag.InstanceOf, "find the task in", requireTask("tid", tid));
  }

  /** Waits until `count` members have called it; by default, as many as there are now. */
  async barrier(count = PRESENT_SIZE): Promise<void> {
    await this.#ask(GroupTag.Barrier, "pass the barrier of", requireInteger("count", count, PRESENT_SIZE));
  }

  /** Waits until `count` members have called it, and then lets no more join. */
  async freeze(count = PRESENT_SIZE): Promise<void> {
    await this.#ask(GroupTag.Freeze, "freeze", requireInteger("count", count, PRESENT_SIZE));
  }

  /** Combines every member's data, element by element. Only the root gets a result. */
  async reduce<Elements extends NumberArray>(
    reduction: Reduction<Elements>,
    data: Elements,
    options: CollectiveOptions,
  ): Promise<Elements | undefined> {
    const own = ownCopy(data);
    const combine = combinerOf(reduction, own);
    return (await this.#begin(options, GroupTag.Members)).reduce(own, combine);
  }

  /** Joins every member's data, in instance order. Only the root gets a result. */
  async gather<Elements extends NumberArray>(
    data: Elements,
    options: CollectiveOptions,
  ): Promise<Elements | undefined> {
    const own = ownCopy(data);
    return (await this.#begin(options, GroupTag.MembersWithoutGaps)).gather(own);
  }

  /** Gives each member `count` elements of the root's `data`, in instance order. */
  async scatter<Elements extends NumberArray>(
    type: NumberArrayType<Elements>,
    count: number,
    options: CollectiveOptions & { data?: NoInfer<Elements> },
  ): Promise<Elements> {
    const own = allocate(type, requireInteger("count", count, 0));
    return (await this.#begin(options, GroupTag.MembersWithoutGaps)).scatter(own, options.data);
  }

  async #begin({ tag, root = 0 }: CollectiveOptions, rootsQuery: number): Promise<Collective> {
    const { endpoint } = this.#server;
    requireInteger("tag", tag, 0);
    const [rootTid, present] = await Promise.all([this.tidOf(root), this.members()]);
    if (!present.includes(endpoint.tid)) throw failure(PvmNotInGroup, `take part in group "${this.name}"`);
    // Gaps matter to the root alone: by the time another member asks, a quicker one may have left.
    const asksAgain = rootTid === endpoint.tid && rootsQuery !== GroupTag.Members;
    return new Collective(
      endpoint,
      this.name,
      tag,
      rootTid,
      asksAgain ? await this.#members(rootsQuery) : present,
    );
  }

  async #members(tag: number): Promise<number[]> {
    const [count, reply] = await this.#server.ask(tag, "list", this.name);
    return reply.read((reader) => reader.ints(count));
  }

  async #ask(tag: number, action: string, ...fields: number[]): Promise<number> {
    return (await this.#server.ask(tag, action, this.name, ...fields))[0];
  }
}

function ownCopy<Elements extends NumberArray>(data: Elements): Elements {
  if (!isNumberArray(data)) throw badArgument("data", "a typed array", data);
  return copyOf(data);
}
