import { readSync } from "node:fs";
import { Socket, type SocketConstructorOpts } from "node:net";
import { noteTraffic } from "./memory.js";

/** Every channel reads into this, so an idle one holds no buffer. */
const scratch = Buffer.allocUnsafeSlow(256 << 10);

/** More than the kernel holds for a descriptor, so that a writer that lives on cannot hold `drain` for ever. */
const MAX_DRAINED_BYTES = 32 << 20;

export interface ChannelListener {
  /** The bytes are the listener's to keep. */
  data(bytes: Buffer): void;
  closed(): void;
}

/** A socket or pipe that never loses what its other end wrote before going away. */
export class Channel extends Socket {
  private open = true;

  constructor(
    private readonly descriptor: number,
    private readonly listener: ChannelListener,
    writable: boolean,
  ) {
    const onread = { buffer: scratch, callback: (length: number) => this.passOn(length) };
    super({ fd: descriptor, readable: true, writable, allowHalfOpen: true, onread } as SocketConstructorOpts);
    // Either way the other end has gone, which `closed` reports.
    this.on("error", () => undefined);
    this.on("end", () => this.close());
    this.resume();
  }

  /** Passes on all that has been written so far. */
  drain(): void {
    for (let drained = 0; this.open && drained < MAX_DRAINED_BYTES;) {
      const length = this.readNow();
      if (length === 0) return;
      drained += length;
      this.passOn(length);
    }
  }

  writeAll(pieces: Buffer[], done: () => void): void {
    const last = pieces.length - 1;
    if (last === 0) return void this.write(pieces[0], done);
    this.cork();
    pieces.forEach((piece, index) => this.write(piece, index === last ? done : undefined));
    this.uncork();
  }

  close(): void {
    if (!this.open) return;
    this.open = false;
    this.destroy();
    this.listener.closed();
  }

  /** A failed write destroys a socket, and would take the unread messages of a task that has just ended. */
  override _destroy(error: Error | null, callback: (error?: Error | null) => void): void {
    this.drain();
    this.close();
    super._destroy(error, callback);
  }

  private readNow(): number {
    try {
      return readSync(this.descriptor, scratch);
    } catch {
      return 0;
    }
  }

  private passOn(length: number): void {
    if (!this.open) return;
    const bytes = Buffer.allocUnsafe(length);
    scratch.copy(bytes, 0, 0, length);
    noteTraffic(length);
    this.listener.data(bytes);
  }
}
