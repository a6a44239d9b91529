// Carries each host's batches to the observers. An observer pulls them, so one that is slow makes rings
// overflow instead of making a daemon grow.

import { setTimeout as sleep } from "node:timers/promises";
import { ObservationTag, type Batch, type Note } from "../../api/observation.js";
import { recordClock } from "../../wire/event-records.js";
import { Packer } from "../../wire/packer.js";
import { hostOf } from "../../wire/tid.js";
import type { Daemon } from "../daemon.js";
import type { Host } from "../hosts.js";
import { ifHostFails, type Procedure, type Signal } from "../peers.js";
import { ints } from "../requests.js";
import type { Task } from "../task.js";
import { Clocks } from "./clocks.js";

const BATCH_MS = 10;
/** How long a daemon that is stopping waits for its observers. */
const LAST_BATCH_MS = 5000;

type Collected = Omit<Batch, "offset">;

/** An observer on this host. */
interface Reader {
  readonly bits: number;
  readonly queue: { batch: Batch; taken(): void }[];
  wake?: () => void;
}

export class Feeds {
  private readonly readers = new Map<number, Reader>();
  /** The observers on any host that this host reports to, with the bits that each wants. */
  private readonly subscribers = new Map<number, number>();
  private readonly clocks: Clocks;
  private readonly subscribe: Signal<{ tid: number; bits: number }>;
  private readonly deliver: Procedure<{ tid: number; collected: Collected }, void>;
  private inFlight: Promise<unknown> = Promise.resolve();
  private pumping = false;

  constructor(private readonly daemon: Daemon) {
    const { peers, requests, events, hosts } = daemon;
    this.clocks = new Clocks(daemon);
    this.subscribe = peers.signal("observe.subscribe", ({ tid, bits }) => this.addSubscriber(tid, bits));
    this.deliver = peers.procedure("observe.deliver", async ({ tid, collected }, host) =>
      this.enqueue(tid, { ...collected, offset: await this.clocks.offsetOf(host) }),
    );
    requests.on(ObservationTag.subscribe, (caller, body) => {
      this.readers.set(caller.tid, this.readers.get(caller.tid) ?? { bits: body.int(), queue: [] });
      this.introduce(caller.tid, hosts.all());
      return ints(0);
    });
    requests.on(ObservationTag.nextBatches, (caller) => this.nextBatches(caller));
    requests.on(ObservationTag.records, (caller, body) =>
      daemon.recorder.accept(caller, body.fill(new Int32Array(body.remaining >> 2))),
    );
    events.on("hostsAdded", (added) => this.readers.forEach((_, tid) => this.introduce(tid, added)));
    events.on("hostLost", ({ tid: host }) => {
      for (const tid of this.readers.keys())
        this.tell(tid, [{ kind: "hostRemoved", time: recordClock(), host }]);
    });
    events.on("taskEnded", ({ tid }) => {
      for (const { taken } of this.readers.get(tid)?.queue ?? []) taken();
      this.readers.delete(tid);
    });
  }

  /** Gives the observers what is left, before the daemon stops. */
  async finish(): Promise<void> {
    if (this.subscribers.size === 0 && this.readers.size === 0) return;
    const handOver = async (): Promise<void> => {
      await this.flush();
      await Promise.all([...this.readers.keys()].map((tid) => this.daemon.tasks.get(tid)?.outbox.fallsTo(0)));
    };
    await Promise.race([handOver(), sleep(LAST_BATCH_MS)]);
  }

  private introduce(tid: number, hosts: readonly Host[]): void {
    const time = recordClock();
    this.tell(
      tid,
      hosts.map(({ tid: host, name, arch, speed }) => ({ kind: "hostAdded", time, host, name, arch, speed })),
    );
    for (const host of hosts) this.subscribe(host.tid, { tid, bits: this.readers.get(tid)?.bits ?? 0 });
  }

  private tell(tid: number, notes: Note[]): void {
    void this.enqueue(tid, { notes, records: new Int32Array(0), offset: 0 });
  }

  /** Resolves when the observer has taken the batch, or has gone. */
  private async enqueue(tid: number, batch: Batch): Promise<void> {
    const reader = this.readers.get(tid);
    if (!reader) return;
    await new Promise<void>((taken) => {
      reader.queue.push({ batch, taken: () => setImmediate(taken) });
      reader.wake?.();
    });
  }

  private async nextBatches({ tid }: Task): Promise<Packer> {
    const reader = this.readers.get(tid);
    if (!reader) return ints(0);
    if (reader.queue.length === 0) await new Promise<void>((wake) => (reader.wake = wake));
    const reply = new Packer().int(reader.queue.length);
    for (const { batch, taken } of reader.queue.splice(0)) {
      const { records, ...rest } = batch;
      reply.string(JSON.stringify(rest)).int(records.length).array(records);
      taken();
    }
    return reply;
  }

  private addSubscriber(tid: number, bits: number): void {
    const { recorder, exits } = this.daemon;
    // What came before is for the others alone.
    void this.flush();
    this.subscribers.set(tid, bits);
    void this.send(tid, { notes: recorder.describeAll(), records: new Int32Array(0) });
    this.giveOrders();
    exits.watch(tid, () => this.subscribers.delete(tid) && this.giveOrders());
    if (!this.pumping) void this.pump();
  }

  private giveOrders(): void {
    this.daemon.recorder.order([...this.subscribers.values()].reduce((all, bits) => all | bits, 0));
  }

  private async pump(): Promise<void> {
    this.pumping = true;
    while (this.subscribers.size > 0) await Promise.all([this.flush(), sleep(BATCH_MS)]);
    this.pumping = false;
  }

  private flush(): Promise<unknown> {
    const collected = this.daemon.recorder.take();
    if (collected.notes.length > 0 || collected.records.length > 0)
      this.inFlight = Promise.all([...this.subscribers.keys()].map((tid) => this.send(tid, collected)));
    return this.inFlight;
  }

  private send(tid: number, collected: Collected): Promise<void> {
    return this.deliver(hostOf(tid), { tid, collected }).catch(ifHostFails(undefined));
  }
}
