import { once } from "node:events";
import { connect, type Socket } from "node:net";
import { parseAddress } from "../wire/address.js";
import { encodeMessage, FrameParser } from "../wire/frame.js";
import type { Message } from "../wire/message.js";

/** The socket to the daemon. */
export class Connection {
  onMessage: (message: Message) => void = () => {};
  onClose: (cause: unknown) => void = () => {};
  private lastWrite: Promise<void> | undefined;

  private constructor(private readonly socket: Socket) {
    const parser = new FrameParser((message) => this.onMessage(message));
    let cause: unknown;
    socket.on("data", (chunk: Buffer) => {
      try {
        parser.push(chunk);
      } catch (error) {
        cause = error;
        socket.destroy();
      }
    });
    socket.on("error", (error) => (cause ??= error));
    // Writes still queued for a daemon that has gone would otherwise keep the socket half open.
    socket.on("end", () => socket.destroy());
    socket.on("close", () => this.onClose(cause));
  }

  static async open(address: string): Promise<Connection> {
    const socket = connect({ ...parseAddress(address), noDelay: true });
    await once(socket, "connect");
    return new Connection(socket);
  }

  /** Bytes that the kernel has not taken yet. */
  get backlog(): number {
    return this.socket.writableLength;
  }

  /** Resolves once the kernel has all that was written, or the socket has closed. Absent if it has now. */
  get flushed(): Promise<void> | undefined {
    return this.backlog > 0 ? this.lastWrite : undefined;
  }

  write(message: Message): void {
    const parts = encodeMessage(message);
    this.lastWrite = new Promise((resolve) => {
      this.socket.cork();
      for (const part of parts.slice(0, -1)) this.socket.write(part);
      this.socket.write(parts[parts.length - 1], () => resolve());
      this.socket.uncork();
    });
  }

  keepProcessAlive(keep: boolean): void {
    if (keep) this.socket.ref();
    else this.socket.unref();
  }

  pause(): void {
    this.socket.pause();
  }

  resume(): void {
    if (this.socket.isPaused()) this.socket.resume();
  }

  close(): void {
    this.socket.destroy();
  }
}
