/**
 * What daemons write to each other inside TLS: an 8-byte header, then the body.
 *
 *     length of the body (4, big-endian)   kind (1)   epoch (1)   host (2)
 */
export const HEADER_SIZE = 8;

export const FrameKind = {
  heartbeat: 0,
  /** JSON about the machine's membership (control.ts). */
  control: 1,
  /** A record of the daemon's services. */
  record: 2,
  /** A record that passes through the master. `host` is its target on the way in, its source on the way out. */
  relayed: 3,
  /** The content of a program that is being copied to a new host. */
  file: 4,
} as const;
export type FrameKind = (typeof FrameKind)[keyof typeof FrameKind];

export interface FrameHeader {
  kind: FrameKind;
  /** The last addition of hosts that the sender had made known to its tasks (roster.ts). */
  epoch: number;
  host: number;
}

export interface Frame extends FrameHeader {
  body: Buffer;
}

export function encodeHeader({ kind, epoch, host }: FrameHeader, length: number): Buffer {
  const header = Buffer.allocUnsafe(HEADER_SIZE);
  header.writeUInt32BE(length, 0);
  header[4] = kind;
  header[5] = epoch;
  header.writeUInt16BE(host, 6);
  return header;
}

/** Cuts a stream into frames. A body is copied once if it spans chunks, and otherwise not at all. */
export class FrameReader {
  private readonly header = Buffer.alloc(HEADER_SIZE);
  private body: Buffer | undefined;
  /** Bytes held of the body, or of the header while there is no body. */
  private filled = 0;

  constructor(private readonly onFrame: (frame: Frame) => void) {}

  /** @throws RangeError if the stream is not made of frames. */
  push(chunk: Buffer): void {
    let at = 0;
    while (at < chunk.length) {
      const target = this.body ?? this.header;
      const copied = chunk.copy(target, this.filled, at);
      at += copied;
      this.filled += copied;
      if (this.filled < target.length) return;
      this.filled = 0;
      if (this.body) {
        this.emit(this.body);
        continue;
      }
      if (this.header[4] > FrameKind.file) throw new RangeError(`unknown frame kind ${this.header[4]}`);
      const length = this.header.readUInt32BE(0);
      if (length <= chunk.length - at) this.emit(chunk.subarray(at, (at += length)));
      else this.body = Buffer.allocUnsafe(length);
    }
  }

  private emit(body: Buffer): void {
    const { header } = this;
    this.body = undefined;
    this.onFrame({ kind: header[4] as FrameKind, epoch: header[5], host: header.readUInt16BE(6), body });
  }
}
