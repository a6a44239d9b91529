import { constants, openSync } from "node:fs";
import { Socket } from "node:net";
import type { Endpoint } from "../endpoint.js";
import type { Waiter } from "../inbox.js";
import { overdueTurn } from "../turns.js";
import { loadLaneLibrary, type Address, type LaneLibrary } from "./library.js";
import { Parcel } from "./parcel.js";
import { LaneReader } from "./reader.js";

/** The longest that the event loop waits for one spin. */
const SPIN_NS = 20_000;
/** How long spins alternate with turns of the loop before the task sleeps. */
const AWAKE_MS = 0.5;
/** A spin offers its core to others. If it stays away this long, the core has a task that is computing. */
const HOGGED_MS = 1;
/** Sleeping is then quicker, and is kept up for this many times the time that was lost. */
const HOGGED_REST = 8;
const LONGEST_REST_MS = 100;
const TIDY_MS = 1000;
/** A flood of unwanted messages must not hold the loop. A receive that will not wait looks further. */
const MESSAGES_PER_TURN = 2048;
const MESSAGES_PER_LOOK = 1 << 16;

/** A task's shared memory, and its way of waiting for what comes through it. */
export class Hub {
  readonly reader: LaneReader;
  readonly parcel: Parcel;
  private nextPoll: NodeJS.Immediate | undefined;
  private tidyTimer: NodeJS.Timeout | undefined;
  private awakeUntil = 0;
  private restUntil = 0;
  private armed = false;

  private constructor(
    private readonly endpoint: Endpoint,
    readonly library: LaneLibrary,
    readonly address: Address,
    private readonly doorbell: Socket,
  ) {
    this.reader = new LaneReader(library, address);
    this.parcel = new Parcel(library, address);
    doorbell.on("data", () => this.attend());
    doorbell.on("error", () => {});
    doorbell.unref();
  }

  static open(endpoint: Endpoint, root: string): Hub | undefined {
    const library = loadLaneLibrary(root);
    const address = library?.hubOpen(endpoint.limits.maxShared, endpoint.limits.maxQueued);
    if (!library || !address) return undefined;
    try {
      // A descriptor of its own, because a Socket closes the one it is given.
      const fd = openSync(
        `/proc/self/fd/${library.hubDescriptor(address)}`,
        constants.O_RDWR | constants.O_NONBLOCK,
      );
      return new Hub(endpoint, library, address, new Socket({ fd, readable: true, writable: false }));
    } catch {
      library.hubClose(address);
      return undefined;
    }
  }

  /** Serves a new receive: at once if it can, and else from the event loop. */
  poll(waiter: Waiter, { patient, likely }: { patient: boolean; likely: boolean }): void {
    const { waiters } = this.endpoint.inbox;
    const isWaiting = (): boolean => waiters.includes(waiter);
    if (this.armed) this.disarm();
    this.deliverWhile(isWaiting, patient ? MESSAGES_PER_TURN : MESSAGES_PER_LOOK);
    const spins = patient && likely;
    if (spins && isWaiting() && !overdueTurn() && this.spin())
      this.deliverWhile(isWaiting, MESSAGES_PER_TURN);
    if (waiters.length === 0) return;
    if (spins) this.awakeUntil = performance.now() + AWAKE_MS;
    this.attendSoon();
  }

  /** Delivers the messages of one lane, or of all. */
  drain(lane?: Address): void {
    this.deliverWhile(() => true, lane ? Infinity : MESSAGES_PER_LOOK, lane);
    this.attendSoon();
  }

  attendSoon(): void {
    this.nextPoll ??= setImmediate(() => {
      this.nextPoll = undefined;
      this.attend();
    });
  }

  /** Has unused memory given back once things are quiet. */
  tidySoon(): void {
    this.tidyTimer ??= setTimeout(() => {
      this.tidyTimer = undefined;
      this.reader.giveBack();
      if (this.library.hubTidy(this.address)) this.tidySoon();
    }, TIDY_MS).unref();
  }

  close(): void {
    clearImmediate(this.nextPoll);
    clearTimeout(this.tidyTimer);
    this.doorbell.destroy();
    this.reader.giveBack();
    this.library.hubClose(this.address);
  }

  /** Messages that nobody waits for stay in the lanes, where they count against their sender's limit. */
  private attend(): void {
    const { waiters } = this.endpoint.inbox;
    const isWaiting = (): boolean => waiters.length > 0;
    if (!isWaiting()) return;
    const now = performance.now();
    const awake = now < this.awakeUntil && now >= this.restUntil;
    if (awake) this.spin();
    this.deliverWhile(isWaiting, MESSAGES_PER_TURN);
    if (!isWaiting()) return;
    if (awake || !this.arm()) this.attendSoon();
  }

  /** Whether a message has come. */
  private spin(): boolean {
    const start = performance.now();
    if (start < this.restUntil) return false;
    this.reader.giveBack();
    const hasNews = this.library.hubSpin(this.address, SPIN_NS);
    const away = performance.now() - start;
    if (away > HOGGED_MS) this.restUntil = start + away + Math.min(HOGGED_REST * away, LONGEST_REST_MS);
    return hasNews;
  }

  /** Whether the task may sleep, since the next message will ring the doorbell. */
  private arm(): boolean {
    this.armed = true;
    this.reader.giveBack();
    return this.library.hubArm(this.address, false);
  }

  private disarm(): void {
    this.armed = false;
    this.library.hubDisarm(this.address);
  }

  private deliverWhile(wanted: () => boolean, most: number, lane?: Address): void {
    try {
      for (let message; most-- > 0 && wanted() && (message = this.reader.next(lane));)
        this.endpoint.deliver(message);
    } catch (error) {
      this.endpoint.inbox.rejectWaiters(error);
    }
    if (this.reader.isBorrowing) this.tidySoon();
  }
}
