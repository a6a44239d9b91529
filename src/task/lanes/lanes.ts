// Moves the messages between this task and others on its host to shared memory. See docs/lanes.md.

import { TC_NOOP } from "../../api/tags.js";
import { hostOf, isTask } from "../../wire/tid.js";
import { bodyOf } from "../body.js";
import type { Endpoint, Outgoing } from "../endpoint.js";
import { ANY, type Waiter } from "../inbox.js";
import { receiverFull } from "../limits.js";
import { Link, sendLink } from "../link.js";
import { Hub } from "./hub.js";
import { OFFER_BYTES, SendResult, type Address } from "./library.js";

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
      sendLink(this.endpoint, tid, Link.mark);
      library.resume(lane);
      result = parcel.sendOn(lane, message);
    }
    if (result === SendResult.overLimit) throw receiverFull(tid);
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

  takeOffer(tid: number, offer: Uint8Array): void {
    const lane = this.lanes.get(tid);
    if (lane) this.accept(lane, offer);
    else this.open(tid, offer);
    this.wake();
  }

  takeMark(tid: number): void {
    const lane = this.lanes.get(tid);
    this.hub?.reader.giveBack();
    if (lane) this.hub?.library.markArrived(lane);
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

  private open(tid: number, theirOffer?: Uint8Array): Address | undefined {
    const { endpoint } = this;
    if (this.failed || !isTask(tid) || tid === endpoint.tid || hostOf(tid) !== hostOf(endpoint.tid))
      return undefined;
    const hub = (this.hub ??= Hub.open(endpoint, this.root));
    this.failed = !hub;
    const offer = new Uint8Array(OFFER_BYTES);
    const lane = hub?.library.open(hub.address, tid, offer);
    if (!lane) return undefined;
    this.lanes.set(tid, lane);
    // Accepted first, so that the peer finds the lane ready when our offer comes.
    if (theirOffer) this.accept(lane, theirOffer);
    sendLink(this.endpoint, tid, Link.offer, offer);
    endpoint.exits.watch(tid, () => this.retire(tid, lane));
    return lane;
  }

  private accept(lane: Address, offer: Uint8Array): void {
    if (this.hub?.library.accept(lane, offer)) this.anyAccepted = true;
  }

  private retire(tid: number, lane: Address): void {
    // Stock's daemon can lose the last words of a killed task, and its mark with them.
    this.takeMark(tid);
    this.drain(tid);
    this.lanes.delete(tid);
    this.hub?.reader.giveBack();
    this.hub?.library.close(lane);
    this.hub?.tidySoon();
  }
}
