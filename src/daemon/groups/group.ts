import { EMPTY_SLOT, GroupState } from "../../api/group-protocol.js";
import { hostOf } from "../../wire/tid.js";
import { Meeting } from "./meeting.js";

const REMEMBERED_DEPARTURES = 4096;

export interface Departure {
  tid: number;
  instance: number;
  generation: number;
}

export interface HostShare {
  host: number;
  members: number;
  /** The lowest member tid on the host, which combines the host's part of a reduction. */
  coordinator: number;
}

/** Who is in a group, under which instance number. */
export class Group {
  state: GroupState = GroupState.Dynamic;
  /** Rises with every change of members or state. */
  generation = 0;
  /** Each instance's tid; the last slot is never empty. */
  readonly slots: number[] = [];
  readonly freezing = new Meeting();
  private readonly memberships = new Map<number, { instance: number; since: number }>();
  private readonly departures: Departure[] = [];

  constructor(
    readonly name: string,
    /** Where the group is on the board. */
    readonly place: number,
  ) {}

  get size(): number {
    return this.memberships.size;
  }

  /** In instance order. */
  get members(): number[] {
    return this.slots.filter((tid) => tid !== EMPTY_SLOT);
  }

  /** In ascending order. */
  get hosts(): HostShare[] {
    const shares: HostShare[] = [];
    for (const tid of this.members.sort((a, b) => a - b)) {
      const last = shares.at(-1);
      if (last?.host === hostOf(tid)) last.members++;
      else shares.push({ host: hostOf(tid), members: 1, coordinator: tid });
    }
    return shares;
  }

  get lowestFreeInstance(): number {
    return this.size === this.slots.length ? this.size : this.slots.indexOf(EMPTY_SLOT);
  }

  instanceOf(tid: number): number | undefined {
    return this.memberships.get(tid)?.instance;
  }

  add(tid: number): number {
    const instance = this.lowestFreeInstance;
    this.slots[instance] = tid;
    this.memberships.set(tid, { instance, since: this.generation });
    return instance;
  }

  remove(tid: number): void {
    const instance = this.instanceOf(tid);
    if (instance === undefined) return;
    this.memberships.delete(tid);
    this.slots[instance] = EMPTY_SLOT;
    while (this.slots.at(-1) === EMPTY_SLOT) this.slots.pop();
    if (this.state === GroupState.Frozen) this.state = GroupState.Broken;
    if (this.departures.push({ tid, instance, generation: this.generation }) > REMEMBERED_DEPARTURES)
      this.departures.shift();
  }

  /** Those who left after `generation` while `member` was in the group: they may have sent it data first. */
  departuresSeenBy(member: number, generation: number): Departure[] {
    const since = Math.max(generation, this.memberships.get(member)?.since ?? Infinity);
    return this.departures.slice(this.departures.findLastIndex((entry) => entry.generation <= since) + 1);
  }
}
