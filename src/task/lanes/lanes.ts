// Moves the messages between this task and others on its host to shared memory. See docs/lanes.md.

import { TC_NOOP } from "../../api/tags.js";
import { formatTid, hostOf, isTask } from "../../wire/tid.js";
import { bodyOf, protocolBody } from "../body.js";
import type { Endpoint, Outgoing } from "../endpoint.js";
import { PvmError } from "../error.js";
import { ANY, type Waiter } from "../inbox.js";
import type { Received } from "../message.js";
import { Hub } from "./hub.js";
import { OFFER_BYTES, SendResult, type Address } from "./library.js";

/** Begins the body of a TC_NOOP between two pvm-ts tasks. */
export const LINK_MAGIC = 0x70766d74;
const Link = { offer: 1, mark: 2 } as const;

/** A task that gets one small message is not worth a lane. */
const EAGER_BYTES = 64 << 10;
const MOST_REMEMBERED = 4096;

export class Lanes {
  private hub: Hub | undefined;
  private failed = false;
  private readonly lanes = new Map<number, Address>();
  private readonly sentToOnce = new Set<number>();
  private anyAccepted = false;

  constructor(
    private readonly endpoint: Endpoint,
    private readonly root: string,
  ) {}

  /** Whether the lane took it; if not, the daemon must. Call `sent` once the message has gone to everyone. */
  send(tid: number, message: Outgoing): boolean {
    const lane = this.lanes.get(tid) ?? this.consider(tid, message.body.length);
    if (!lane || !this.hub) return false;
    const { library, parcel } = this.hub;
    if (!library.isReady(lane)) {
      library.divert(lane);
      return false;
    }
    let result = parcel.sendOn(lane, message);
    // A mark still queued in this process would die with it, and strand all that follows it on the lane.
    if (result === SendResult.needsMark && this.endpoint.connection.backlog === 0) {
      this.sendLink(tid, Link.mark);
      library.resume(lane);
      result = parcel.sendOn(lane, message);
    }
    if (result === SendResult.overLimit) {
      const limit = `${this.endpoint.limits.maxQueued} bytes (PVM_MAX_QUEUED)`;
      throw new PvmError(
        "PvmOutOfRes",
        `more than ${limit} are waiting for ${formatTid(tid)} to receive them`,
      );
    }
    if (result === SendResult.sentUnheard) this.endpoint.sendControl(tid, TC_NOOP, bodyOf());
    return result === SendResult.sent || result === SendResult.sentUnheard;
  }

  sent(): void {
    this.hub?.parcel.clear();
    this.hub?.tidySoon();
  }

  poll(waiter: Waiter, patient: boolean): void {
    const { from } = waiter.filter;
    this.hub?.poll(waiter, { patient, likely: this.anyAccepted && (from === ANY || this.lanes.has(from)) });
  }

  /** Delivers what one task has put on its lane. */
  drain(tid: number): void {
    const lane = this.lanes.get(tid);
    if (lane) this.hub?.drain(lane);
  }

  drainAll(): void {
    this.hub?.drain();
  }

  /** Takes a link message, after its magic number. */
  takeLink(message: Received): void {
    const kind = message.read((reader) => reader.int());
    const lane = this.lanes.get(message.from) ?? (kind === Link.offer ? this.open(message.from) : undefined);
    if (!lane || !this.hub) return;
    const { library, reader } = this.hub;
    reader.giveBack();
    if (kind === Link.mark) library.markArrived(lane);
    if (kind === Link.offer && library.accept(lane, message.unpack(Uint8Array, OFFER_BYTES)))
      this.anyAccepted = true;
    this.wake();
  }

  wake(): void {
    this.hub?.attendSoon();
  }

  close(): void {
    this.hub?.close();
    this.hub = undefined;
    this.failed = true;
    this.lanes.clear();
  }

  private consider(tid: number, length: number): Address | undefined {
    if (length >= EAGER_BYTES || this.sentToOnce.delete(tid)) return this.open(tid);
    if (this.sentToOnce.size >= MOST_REMEMBERED) this.sentToOnce.clear();
    this.sentToOnce.add(tid);
    return undefined;
  }

  private open(tid: number): Address | undefined {
    const { endpoint } = this;
    if (this.failed || !isTask(tid) || tid === endpoint.tid || hostOf(tid) !== hostOf(endpoint.tid))
      return undefined;
    const hub = (this.hub ??= Hub.open(endpoint, this.root));
    this.failed = !hub;
    const offer = new Uint8Array(OFFER_BYTES);
    const lane = hub?.library.open(hub.address, tid, offer);
    if (!lane) return undefined;
    this.lanes.set(tid, lane);
    this.sendLink(tid, Link.offer, offer);
    endpoint.exits.watch(tid, () => this.retire(tid, lane));
    return lane;
  }

  private retire(tid: number, lane: Address): void {
    this.drain(tid);
    this.lanes.delete(tid);
    this.hub?.reader.giveBack();
    this.hub?.library.close(lane);
    this.hub?.tidySoon();
  }

  private sendLink(tid: number, kind: number, bytes = new Uint8Array()): void {
    const body = protocolBody((packer) => packer.int(LINK_MAGIC).int(kind).bytes(bytes));
    this.endpoint.sendControl(tid, TC_NOOP, body);
  }
}
