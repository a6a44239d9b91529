import { recordClock } from "../../wire/event-records.js";
import type { Daemon } from "../daemon.js";
import { ifHostFails, type Procedure } from "../peers.js";

const READINGS = 12;
/** Clocks drift apart by up to some tens of microseconds a second. */
const REFRESH_MICROSECONDS = 2e6;

/** How far the clocks of other hosts are from this one's. */
export class Clocks {
  private readonly read: Procedure<undefined, number>;
  private readonly offsets = new Map<number, { offset: Promise<number>; measuredAt: number }>();

  constructor(private readonly daemon: Daemon) {
    this.read = daemon.peers.procedure("observe.clock", recordClock);
    daemon.events.on("hostLost", ({ tid }) => this.offsets.delete(tid));
  }

  /** What to add to a time of that host. Calls for one host resolve in the order in which they were made. */
  offsetOf(host: number): Promise<number> {
    if (this.daemon.hosts.isLocal(host)) return Promise.resolve(0);
    const known = this.offsets.get(host);
    if (known && recordClock() - known.measuredAt < REFRESH_MICROSECONDS) return known.offset;
    const offset = (known?.offset ?? Promise.resolve(0)).then((old) =>
      this.measure(host).catch(ifHostFails(old)),
    );
    this.offsets.set(host, { offset, measuredAt: recordClock() });
    return offset;
  }

  /** The error is at most half the round trip, so the quickest reading is the best. */
  private async measure(host: number): Promise<number> {
    let best = { trip: Infinity, offset: 0 };
    for (let reading = 0; reading < READINGS; reading++) {
      const asked = recordClock();
      const theirs = await this.read(host, undefined);
      const trip = recordClock() - asked;
      if (trip < best.trip) best = { trip, offset: asked + trip / 2 - theirs };
    }
    return best.offset;
  }
}
