import type { Duplex } from "node:stream";
import { encodeHeader, type Frame, type FrameHeader, FrameKind, FrameReader, HEADER_SIZE } from "./frames.js";
import { keepVigil } from "./vigil.js";

export interface LinkListener {
  frame(frame: Frame): void;
  /** Called once, unless this side closed the link. */
  lost(reason: string): void;
}

/** The time limit is cut into ticks, and silence is called a loss a little early so that the news is on time. */
const TICKS_PER_TIMEOUT = 20;
const SILENT_TICKS_ALLOWED = 17;

/** TLS encrypts a write all at once, so large bodies go in slices to keep the event loop turning. */
const SLICE_SIZE = 256 * 1024;
/** Below this size, joining the parts costs less than a TLS record for each. */
const JOIN_SIZE = 16 * 1024;

const HEARTBEAT: FrameHeader = { kind: FrameKind.heartbeat, epoch: 0, host: 0 };

/** Ordered frames to and from one other daemon, with heartbeats. */
export class Link {
  /** Resolves when the connection has gone, whoever ended it. */
  readonly closed: Promise<void>;
  private listener: LinkListener | undefined;
  private queue: Uint8Array[] = [];
  /** The parts being written, last first. */
  private writing: Uint8Array[] = [];
  private unwritten = 0;
  private blocked = false;
  private ending = false;
  private sentThisTick = false;
  private silentTicks = 0;
  private ticker: NodeJS.Timeout | undefined;

  constructor(
    private readonly socket: Duplex,
    timeoutMs: number,
    listener: LinkListener,
  ) {
    this.listener = listener;
    const reader = new FrameReader((frame) => {
      if (frame.kind !== FrameKind.heartbeat) this.listener?.frame(frame);
    });
    this.setTimeout(timeoutMs);
    socket.on("data", (chunk: Buffer) => {
      this.silentTicks = 0;
      keepVigil();
      try {
        reader.push(chunk);
      } catch (error) {
        this.lose(`its data could not be handled: ${(error as Error).message}`);
      }
    });
    socket.on("drain", () => {
      this.blocked = false;
      this.flush();
    });
    socket.on("error", (error) => this.lose(`the connection failed: ${error.message}`));
    this.closed = new Promise((resolve) => {
      socket.on("close", () => {
        clearInterval(this.ticker);
        this.lose("the connection closed");
        resolve();
      });
    });
  }

  /** Bytes accepted by `send` that the network has not taken yet. */
  get queuedBytes(): number {
    return this.unwritten + this.socket.writableLength;
  }

  /** Sets the time within which a silent peer is declared lost. Both ends must use the same. */
  setTimeout(timeoutMs: number): void {
    clearInterval(this.ticker);
    // Ticks are counted, not timed: a daemon that was itself stopped must not blame its peers on waking.
    this.ticker = setInterval(() => this.tick(timeoutMs), timeoutMs / TICKS_PER_TIMEOUT).unref();
  }

  /** Hands later frames, and the news of a loss, to another listener. */
  listen(listener: LinkListener): void {
    if (this.listener) this.listener = listener;
    else listener.lost("the connection closed");
  }

  /** Never waits. The parts must not change afterwards. */
  send(header: FrameHeader, parts: readonly Uint8Array[]): void {
    if (!this.listener) return;
    let length = 0;
    for (const part of parts) length += part.length;
    this.queue.push(encodeHeader(header, length));
    for (const part of parts) this.queue.push(part);
    // All that one event sends goes out in one write.
    if (this.unwritten === 0) queueMicrotask(() => this.flush());
    this.unwritten += HEADER_SIZE + length;
    this.sentThisTick = true;
  }

  /** Closes after writing what is queued. */
  end(): void {
    this.listener = undefined;
    this.ending = true;
    this.flush();
  }

  destroy(): void {
    this.listener = undefined;
    this.queue = [];
    this.writing = [];
    this.unwritten = 0;
    this.socket.destroy();
  }

  private flush(): void {
    while (this.unwritten > 0 && !this.blocked) {
      const slice = this.nextSlice();
      this.unwritten -= slice.length;
      this.blocked = !this.socket.write(slice);
    }
    keepVigil();
    if (this.ending && this.unwritten === 0) this.socket.end();
  }

  private nextSlice(): Uint8Array {
    if (this.writing.length === 0) [this.writing, this.queue] = [this.queue.reverse(), []];
    const joined: Uint8Array[] = [];
    let size = 0;
    for (let part; size < SLICE_SIZE && (part = this.writing.pop());) {
      if (part.length >= JOIN_SIZE) {
        const taken = size > 0 ? JOIN_SIZE - (size % JOIN_SIZE) : SLICE_SIZE;
        if (taken < part.length) this.writing.push(part.subarray(taken));
        joined.push(part.subarray(0, taken));
        break;
      }
      joined.push(part);
      size += part.length;
    }
    return joined.length === 1 ? joined[0] : Buffer.concat(joined);
  }

  private tick(timeoutMs: number): void {
    if (++this.silentTicks > SILENT_TICKS_ALLOWED) {
      const seconds = (timeoutMs * SILENT_TICKS_ALLOWED) / TICKS_PER_TIMEOUT / 1000;
      this.lose(`nothing was heard for ${seconds} s`);
      return;
    }
    if (!this.sentThisTick && this.unwritten === 0) this.send(HEARTBEAT, []);
    this.sentThisTick = false;
  }

  private lose(reason: string): void {
    const { listener } = this;
    this.destroy();
    listener?.lost(reason);
  }
}
