// A connection is a stream of packets; the first packet of each message also holds its envelope.

import type { Message } from "./message.js";
import { isXdr, WireError } from "./protocol.js";

const PACKET_HEADER_BYTES = 16;
const MESSAGE_HEADER_BYTES = 32;
const FIRST = 1;
const LAST = 2;

/** Fragments are merged into packets up to this size; the length field is a signed 32-bit number. */
const MAX_MERGED_BYTES = 1 << 30;
/** A body up to this size is copied in behind its header, since one write costs less than two. */
const MAX_COPIED_BYTES = 4096;
/** What keeping one fragment or open message costs, so that a flood of tiny ones meets the limit too. */
const BOOKKEEPING_BYTES = 128;

/** The bytes to write for a message. Large fragments are shared with the result, not copied. */
export function encodeMessage(message: Message): Buffer[] {
  const { fragments } = message;
  const xdr = isXdr(message.encoding);
  const output: Buffer[] = [];
  let start = 0;
  do {
    let end = start;
    let length = 0;
    while (end < fragments.length && (end === start || length + fragments[end].length <= MAX_MERGED_BYTES)) {
      length += fragments[end++].length;
      // The next fragment measures its padding from its own start, so this boundary has to survive.
      if (xdr && length % 4 !== 0) break;
    }
    const flags = (start === 0 ? FIRST : 0) | (end === fragments.length ? LAST : 0);
    const copied = length <= MAX_COPIED_BYTES;
    const header = packetHeader(message, flags, length, copied ? length : 0);
    output.push(header);
    let offset = header.length - length;
    for (; start < end; start++) {
      if (copied) offset += fragments[start].copy(header, offset);
      else output.push(fragments[start]);
    }
  } while (start < fragments.length);
  return output;
}

function packetHeader(message: Message, flags: number, bodyBytes: number, spareBytes: number): Buffer {
  const envelopeBytes = flags & FIRST ? MESSAGE_HEADER_BYTES : 0;
  const header = Buffer.allocUnsafe(PACKET_HEADER_BYTES + envelopeBytes + spareBytes);
  header.writeInt32BE(message.destination | 0, 0);
  header.writeInt32BE(message.source | 0, 4);
  header.writeInt32BE(envelopeBytes + bodyBytes, 8);
  header.writeInt32BE(flags << 24, 12);
  if (flags & FIRST) {
    header.writeInt32BE(message.encoding | 0, 16);
    header.writeInt32BE(message.tag | 0, 20);
    header.writeInt32BE(message.context | 0, 24);
    header.writeInt32BE(0, 28);
    header.writeInt32BE(message.waitId | 0, 32);
    for (let unused = 36; unused < 48; unused += 4) header.writeInt32BE(0, unused);
  }
  return header;
}

interface OpenMessage extends Message {
  fragments: Buffer[];
}

/**
 * Turns a stream of bytes into whole messages. Packets of different sources may interleave.
 * Messages share memory with the chunks given to `push`, so the caller must not reuse those.
 */
export class FrameParser {
  private readonly open = new Map<number, { message: OpenMessage; bytes: number }>();
  private openBytes = 0;
  /** The start of a packet that the last chunk cut short: its header alone, until the length is known. */
  private partial: Buffer | undefined;
  private partialFilled = 0;

  /** @param maxBytes The most that unfinished messages may hold. It may be changed between messages. */
  constructor(
    private readonly onMessage: (message: Message) => void,
    public maxBytes = Infinity,
  ) {}

  /** Whether the stream stands between messages, so that its end would lose nothing. */
  get idle(): boolean {
    return this.partial === undefined && this.open.size === 0;
  }

  /** @throws WireError if the stream is malformed or too large; it cannot be read further. */
  push(chunk: Buffer): void {
    let offset = 0;
    while (offset < chunk.length) {
      if (this.partial) {
        offset += this.extendPartial(this.partial, chunk, offset);
        continue;
      }
      const available = chunk.length - offset;
      const size = available < PACKET_HEADER_BYTES ? PACKET_HEADER_BYTES : this.packetSize(chunk, offset);
      if (size <= available) {
        this.takePacket(chunk, offset, offset + size);
        offset += size;
      } else {
        this.partial = allocate(size);
        this.partialFilled = 0;
      }
    }
  }

  /** Drops the unfinished message of a source that has gone. */
  abandon(source: number): void {
    this.openBytes -= this.open.get(source)?.bytes ?? 0;
    this.open.delete(source);
  }

  private extendPartial(partial: Buffer, chunk: Buffer, offset: number): number {
    const taken = chunk.copy(partial, this.partialFilled, offset);
    this.partialFilled += taken;
    if (this.partialFilled < partial.length) return taken;
    const size = partial.length === PACKET_HEADER_BYTES ? this.packetSize(partial, 0) : partial.length;
    if (size > partial.length) {
      this.partial = allocate(size);
      partial.copy(this.partial);
    } else {
      this.partial = undefined;
      this.takePacket(partial, 0, size);
    }
    return taken;
  }

  private packetSize(bytes: Buffer, offset: number): number {
    const length = bytes.readInt32BE(offset + 8);
    const envelopeBytes = bytes[offset + 12] & FIRST ? MESSAGE_HEADER_BYTES : 0;
    if (length < envelopeBytes)
      throw new WireError("PvmBadMsg", `a packet claims a length of ${length} bytes`);
    if (this.openBytes + length - envelopeBytes > this.maxBytes)
      throw new WireError("PvmOutOfRes", `a message is larger than the limit of ${this.maxBytes} bytes`);
    return PACKET_HEADER_BYTES + length;
  }

  private takePacket(bytes: Buffer, start: number, end: number): void {
    const source = bytes.readInt32BE(start + 4);
    const flags = bytes[start + 12];
    const bodyStart = start + PACKET_HEADER_BYTES + (flags & FIRST ? MESSAGE_HEADER_BYTES : 0);
    let entry = this.open.get(source);
    if (flags & FIRST) {
      // Stock's daemon passes on the start of a message whose sender then died.
      if (entry) this.abandon(source);
      entry = { message: readEnvelope(bytes, start), bytes: 0 };
    }
    if (!entry) throw new WireError("PvmBadMsg", "a packet continues a message that was never begun");
    if (end > bodyStart) entry.message.fragments.push(bytes.subarray(bodyStart, end));
    if (flags & LAST) {
      if (!(flags & FIRST)) this.abandon(source);
      this.onMessage(entry.message);
    } else {
      const cost = Math.max(end - bodyStart, BOOKKEEPING_BYTES);
      entry.bytes += cost;
      this.openBytes += cost;
      this.open.set(source, entry);
    }
  }
}

function readEnvelope(bytes: Buffer, start: number): OpenMessage {
  return {
    destination: bytes.readInt32BE(start),
    source: bytes.readInt32BE(start + 4),
    encoding: bytes.readInt32BE(start + 16),
    tag: bytes.readInt32BE(start + 20),
    context: bytes.readInt32BE(start + 24),
    waitId: bytes.readInt32BE(start + 32),
    fragments: [],
  };
}

function allocate(size: number): Buffer {
  try {
    return Buffer.allocUnsafe(size);
  } catch {
    throw new WireError("PvmOutOfRes", `no memory for a packet of ${size} bytes`);
  }
}
