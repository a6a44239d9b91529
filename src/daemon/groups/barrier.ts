// A group's barrier. When all the members have passed one together and all can reach the board, they
// get a lease, and meet there without the server. A change of members, or a barrier call that comes to
// the server, ends the lease; the holders then hand over the arrivals that the board had counted.

import { PvmMismatch } from "../../api/error-codes.js";
import { NO_PLACE, type Board } from "./board.js";
import type { Group } from "./group.js";
import { Meeting, type Arrival } from "./meeting.js";

/** What a task that has mapped the board adds to its call. */
export interface Handover {
  lease: number;
  /** How many were waiting on the board when the lease ended. */
  arrivals: number;
  /** Whether the caller was one of them. */
  arrived: boolean;
}

export interface BarrierLinks {
  board: Board | undefined;
  newLeaseId(): number;
  reply(tid: number, fields: number[]): void;
  /** Makes a task that may be asleep on the board look at it again. */
  wake(tid: number): void;
}

interface Lease {
  id: number;
  holders: number[];
  ended: boolean;
  /** The board's arrivals that no task has claimed yet; undefined until a holder hands them over. */
  unclaimed?: Arrival[];
}

export class Barrier {
  readonly meeting = new Meeting();
  private lease: Lease | undefined;

  constructor(
    private readonly group: Group,
    private readonly links: BarrierLinks,
  ) {}

  arrive(tid: number, count: number, handover?: Handover): void {
    // A holder wakes the others before it hands over.
    this.endLease(handover?.lease !== this.lease?.id);
    const earlier = handover && this.takeOver(handover);
    if (earlier?.released) this.links.reply(tid, [count, NO_PLACE, 0]);
    else if (earlier) Object.assign(earlier, { tid, onBoard: true });
    else if (this.meeting.accepts(count)) this.meeting.arrive(count, tid, handover !== undefined);
    else this.links.reply(tid, [PvmMismatch]);
    for (let released; (released = this.meeting.release());) this.pass(released);
  }

  endLease(wakeHolders = true): void {
    if (!this.lease || this.lease.ended) return;
    this.lease.ended = true;
    this.links.board?.write(this.group.place, "lease", 0);
    if (wakeHolders) for (const holder of this.lease.holders) this.links.wake(holder);
  }

  /** Gives the caller's own arrival, if it had made one on the board. */
  private takeOver({ lease: id, arrivals, arrived }: Handover): Arrival | undefined {
    const { lease } = this;
    if (lease?.id !== id) return undefined;
    const count = lease.holders.length;
    const sound = arrivals > 0 && arrivals < count && this.meeting.accepts(count);
    lease.unclaimed ??= sound ? this.meeting.adopt(count, arrivals) : [];
    return arrived ? lease.unclaimed.shift() : undefined;
  }

  private pass(released: Arrival[]): void {
    const lease = this.grantLease(released);
    for (const { tid, onBoard } of released) {
      if (tid === undefined) continue;
      this.links.reply(tid, onBoard ? [released.length, this.group.place, lease] : [released.length]);
    }
  }

  /** Every member is waiting here when a lease is granted, so nobody is using the board's count. */
  private grantLease(released: Arrival[]): number {
    const { group, links } = this;
    if (!links.board || group.place === NO_PLACE || released.length !== group.size) return 0;
    const present = new Set(released.filter(({ onBoard }) => onBoard).map(({ tid }) => tid));
    const holders = group.members;
    if (!holders.every((tid) => present.has(tid))) return 0;
    this.lease = { id: links.newLeaseId(), holders, ended: false };
    links.board.clearBarrier(group.place);
    links.board.write(group.place, "lease", this.lease.id);
    return this.lease.id;
  }
}
