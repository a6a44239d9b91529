// Tells the daemon what this task does, while someone observes.

import { ObservationTag, Observe, STAMP, type Awaited } from "../../api/observation.js";
import { isProgramsMessage, nextSerial, RecordKind, RecordWriter } from "../../wire/event-records.js";
import { Packer } from "../../wire/packer.js";
import type { Endpoint, Outgoing } from "../endpoint.js";
import type { Received } from "../message.js";
import { watchTimers } from "./pending.js";
import { typeChecks } from "./spans.js";

/** Records go at once when they are this far apart, since a long computation may follow any of them. */
const BATCH_MS = 5;
const BATCH_RECORDS = 1024;
const MAX_BACKLOG_BYTES = 8 << 20;

/** Serial numbers go on from one spell of observation to the next. */
let lastSerial = 0;

export class Recorder {
  private readonly records = new RecordWriter();
  private readonly checksTypes: boolean;
  private readonly stopWatchingTimers: (() => void) | undefined;
  private timer: NodeJS.Timeout | undefined;
  private resumption: NodeJS.Immediate | undefined;
  private flushedAt = 0;
  private dropped = 0;

  constructor(
    private readonly endpoint: Endpoint,
    bits: number,
  ) {
    this.checksTypes = (bits & Observe.types) !== 0;
    typeChecks.count += Number(this.checksTypes);
    if (this.checksTypes) this.stopWatchingTimers = watchTimers();
    process.on("exit", this.flush);
    this.resumeWait();
  }

  /** Gives the message with its stamp. */
  sending(to: number | readonly number[], message: Outgoing): Outgoing {
    const { tid } = this.endpoint;
    const recipients = typeof to === "number" ? [to] : [...new Set(to)].filter((other) => other !== tid);
    if (!isProgramsMessage(recipients[0] ?? 0, message)) return message;
    const { tag, context, body } = message;
    const serial = message.waitId ? 0 : (lastSerial = nextSerial(lastSerial));
    const spans = (this.checksTypes && serial && body.spans?.()) || [];
    for (const span of spans) this.add(RecordKind.packed, [tid, serial, ...span]);
    for (const recipient of recipients)
      this.add(RecordKind.sent, [
        recipient,
        serial,
        tag,
        context,
        body.length,
        spans.length > 0 ? serial : 0,
      ]);
    return serial ? { ...message, waitId: STAMP | serial } : message;
  }

  received(message: Received): void {
    const { from, serial, tag, context, byteLength } = message;
    if (!isProgramsMessage(from, message)) return;
    this.add(RecordKind.received, [from, serial, tag, context, byteLength]);
    if (this.checksTypes && serial)
      message.watchUnpacking((span) => this.add(RecordKind.unpacked, [from, serial, ...span]));
  }

  waitBegan(awaited: Awaited): void {
    this.records.addWait(this.endpoint.tid, awaited);
    this.flushSoon();
  }

  /** If other waits go on, the task is back in one of them once it has reacted to this. */
  waitEnded(): void {
    this.records.add(RecordKind.waitEnded, this.endpoint.tid);
    if (this.endpoint.holds.size === 0) return this.flushSoon();
    this.flush();
    this.resumption ??= setImmediate(() => this.resumeWait());
  }

  readonly flush = (): void => {
    const { endpoint, records } = this;
    if (records.count === 0 || !endpoint.isOpen) return void records.take();
    this.flushedAt = performance.now();
    if (endpoint.connection.backlog > MAX_BACKLOG_BYTES && !this.checksTypes) {
      // The record of an earlier loss is among those that go.
      this.dropped += records.count - Number(this.dropped > 0);
      records.take();
      return records.add(RecordKind.dropped, endpoint.tid, [this.dropped]);
    }
    this.dropped = 0;
    endpoint.tell(ObservationTag.records, new Packer().array(records.take()).finish());
  };

  stop(): void {
    this.flush();
    typeChecks.count -= Number(this.checksTypes);
    this.stopWatchingTimers?.();
    process.off("exit", this.flush);
    clearTimeout(this.timer);
    clearImmediate(this.resumption);
  }

  private resumeWait(): void {
    this.resumption = undefined;
    const awaited = [...this.endpoint.holds].findLast((hold) => hold.awaited)?.awaited;
    if (awaited) this.waitBegan(awaited);
  }

  private add(kind: number, fields: number[]): void {
    this.records.add(kind, this.endpoint.tid, fields);
    this.flushSoon();
  }

  private flushSoon(): void {
    if (this.records.count >= BATCH_RECORDS || performance.now() - this.flushedAt > BATCH_MS)
      return this.flush();
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      this.flush();
    }, BATCH_MS).unref();
  }
}
