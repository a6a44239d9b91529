// Reduce, gather and scatter, message for message as C and Fortran members expect them.

import { GROUP_CONTEXT } from "../api/group-protocol.js";
import { isLongArray } from "../wire/arrays.js";
import { formatTid, hostOf } from "../wire/tid.js";
import { badArgument } from "./arguments.js";
import { allocate, copyOf, typeOf, type NumberArray } from "./arrays.js";
import { bodyOf, type EncodingName } from "./body.js";
import type { Endpoint } from "./endpoint.js";
import { PvmError } from "./error.js";
import { Hosts } from "./hosts.js";
import { ANY } from "./inbox.js";
import type { Envelope } from "./message.js";

/** Folds `next` into `accumulated`, in place or by returning a new array. */
export type Combine<Elements> = (accumulated: Elements, next: Elements) => Elements | void;

/** One member's part in one call. After a failure it still takes and sends each message, so nobody hangs. */
export class Collective {
  private readonly failures: unknown[] = [];

  constructor(
    private readonly endpoint: Endpoint,
    private readonly group: string,
    private readonly tag: number,
    private readonly root: number,
    /** In instance order. */
    private readonly members: readonly number[],
  ) {}

  /** Members reduce on each host to its lowest tid, and those tasks reduce to the root. */
  async reduce<Elements extends NumberArray>(
    data: Elements,
    combine: Combine<Elements>,
  ): Promise<Elements | undefined> {
    const { tid } = this.endpoint;
    const members = [...this.members, ...this.departed()];
    const coordinators = new Map<number, number>();
    for (const member of members)
      coordinators.set(hostOf(member), Math.min(member, coordinators.get(hostOf(member)) ?? member));
    const coordinator = coordinators.get(hostOf(tid)) ?? tid;

    const next = copyOf(data);
    const fold = async (sources: number[]): Promise<void> => {
      for (const source of sources) {
        await this.receive(source, next);
        this.attempt(() => replace(data, combine(data, next) ?? data));
      }
    };
    if (tid === coordinator)
      await fold(members.filter((other) => other !== tid && hostOf(other) === hostOf(tid)));
    else await this.send(coordinator, data);

    if (tid === this.root) {
      if (tid !== coordinator) await this.receive(coordinator, data);
      await fold([...coordinators.values()].filter((other) => other !== coordinator));
    } else if (tid === coordinator) await this.send(this.root, data);
    return this.finish(tid === this.root ? data : undefined);
  }

  async gather<Elements extends NumberArray>(data: Elements): Promise<Elements | undefined> {
    if (this.endpoint.tid !== this.root) {
      await this.send(this.root, data);
      return this.finish(undefined);
    }
    for (const tid of this.departed()) {
      this.failures.push(new PvmError("PvmNoInst", `${formatTid(tid)} left the group during a gather`));
      await this.receive(tid, copyOf(data));
    }
    const whole = allocate(typeOf(data), data.length * this.members.length);
    for (const [instance, member] of this.members.entries()) {
      const part = partOf(whole, instance, data.length);
      if (member === this.root) replace(part, data);
      else await this.receive(member, part);
    }
    return this.finish(whole);
  }

  async scatter<Elements extends NumberArray>(own: Elements, whole: Elements | undefined): Promise<Elements> {
    if (this.endpoint.tid !== this.root) {
      await this.receive(this.root, own);
      return this.finish(own);
    }
    const needed = own.length * this.members.length;
    if (!whole || whole.length < needed || typeOf(whole) !== typeOf(own))
      this.failures.push(
        badArgument("the root's data", `a ${typeOf(own).prototype.constructor.name} of ${needed}`, whole),
      );
    for (const [instance, member] of this.members.entries()) {
      const part = whole && this.failures.length === 0 ? partOf(whole, instance, own.length) : own;
      if (member === this.root) replace(own, part);
      else await this.send(member, part);
    }
    return this.finish(own);
  }

  /** Members that sent their part and left before this task asked who is in the group. */
  private departed(): number[] {
    const departed: number[] = [];
    const match = ({ from }: Envelope): boolean => !this.members.includes(from) && !departed.includes(from);
    const filter = { from: ANY, tag: this.tag, context: GROUP_CONTEXT, match };
    this.endpoint.lanes?.drainAll();
    for (let found; (found = this.endpoint.inbox.take(filter, true));) departed.push(found.from);
    return departed;
  }

  private async send(to: number, data: NumberArray): Promise<void> {
    const envelope = { tag: this.tag, context: GROUP_CONTEXT };
    try {
      const encoding = await this.encodingFor(to, data);
      if (this.failures.length === 0)
        return await this.endpoint.send(to, { ...envelope, body: bodyOf(data, encoding) });
    } catch (error) {
      this.failures.push(error);
    }
    await this.endpoint.send(to, { ...envelope, body: bodyOf() });
  }

  private async receive(from: number, target: NumberArray): Promise<void> {
    const { group, tag } = this;
    const awaited = { what: "collective", group, from, tag } as const;
    const message = await this.endpoint.receive({ from, tag, context: GROUP_CONTEXT, awaited });
    this.attempt(() => {
      if (message.byteLength === 0 && target.length > 0)
        throw new PvmError("PvmNoData", `${formatTid(from)} failed in its part of the call`);
      message.unpackInto(target);
    });
  }

  /** XDR holds 32 bits of a long, and stock's library loses the sign, so other longs go raw if they can. */
  private async encodingFor(to: number, data: NumberArray): Promise<EncodingName> {
    if (!isLongArray(data) || data.every((value) => value >= 0 && value < 2 ** 31)) return "xdr";
    const ends = [hostOf(to), hostOf(this.endpoint.tid)];
    if (ends[0] === ends[1]) return "raw";
    const hosts = (await new Hosts(this.endpoint).list()).filter(({ tid }) => ends.includes(tid));
    return hosts.every(({ signature }) => signature === hosts[0].signature) ? "raw" : "xdr";
  }

  private attempt(step: () => void): void {
    try {
      if (this.failures.length === 0) step();
    } catch (error) {
      this.failures.push(error);
    }
  }

  private finish<Result>(result: Result): Result {
    if (this.failures.length > 0) throw this.failures[0];
    return result;
  }
}

function partOf<Elements extends NumberArray>(whole: Elements, instance: number, length: number): Elements {
  return whole.subarray(instance * length, (instance + 1) * length) as Elements;
}

function replace<Elements extends NumberArray>(target: Elements, source: Elements): void {
  if (source.length !== target.length) throw badArgument("the result", `${target.length} elements`, source);
  // The two are of one class, which the compiler cannot tell from a union.
  if (source !== target) (target as Float64Array).set(source as Float64Array);
}
