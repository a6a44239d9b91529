import {
  bytesOf,
  isLongArray,
  paddingAfter,
  swapForXdr,
  wireBytesPerElement,
  type NumericArray,
} from "./arrays.js";
import { bodyLength, type Message } from "./message.js";
import { BIG_ENDIAN, Encoding, isXdr, WireError } from "./protocol.js";

/** Builds a message body. Each method writes what one C pack call would. */
export class Packer {
  private used = 0;
  private readonly xdr: boolean;

  /** @param buffer Holds the body for as long as it fits. */
  constructor(
    readonly encoding: number = Encoding.xdr,
    private buffer: Buffer = Buffer.allocUnsafe(64),
  ) {
    this.xdr = isXdr(encoding);
  }

  get length(): number {
    return this.used;
  }

  int(value: number): this {
    const offset = this.reserve(4);
    if (this.xdr || BIG_ENDIAN) this.buffer.writeInt32BE(value | 0, offset);
    else this.buffer.writeInt32LE(value | 0, offset);
    return this;
  }

  /** Several ints, with no count before them. */
  ints(values: Iterable<number>): this {
    for (const value of values) this.int(value);
    return this;
  }

  /** A C string: its size with the NUL, then its UTF-8 bytes and the NUL. */
  string(text: string): this {
    const bytes = Buffer.from(`${text}\0`);
    return this.int(bytes.length).bytes(bytes);
  }

  bytes(bytes: Uint8Array): this {
    const padding = this.xdr ? paddingAfter(bytes.length) : 0;
    const offset = this.reserve(bytes.length + padding);
    this.buffer.set(bytes, offset);
    for (let index = this.used - padding; index < this.used; index++) this.buffer[index] = 0;
    return this;
  }

  /** @throws WireError if a long does not fit its wire form; nothing is written then. */
  array(values: NumericArray): this {
    if (values.BYTES_PER_ELEMENT === 1) return this.bytes(bytesOf(values));
    const resized = wireBytesPerElement(values, this.xdr) !== values.BYTES_PER_ELEMENT;
    const elements = resized ? asInts(values) : values;
    const offset = this.reserve(elements.byteLength);
    this.buffer.set(bytesOf(elements), offset);
    if (this.xdr) swapForXdr(this.buffer.subarray(offset, this.used), elements.BYTES_PER_ELEMENT);
    return this;
  }

  /** Nests a whole message, as `pvm_pkmesg` and the mailbox do. */
  message(inner: Message): this {
    const checksum = 0;
    this.ints([bodyLength(inner), inner.context, inner.tag, inner.waitId, inner.encoding, checksum]);
    this.ints([inner.source, inner.destination]);
    for (const fragment of inner.fragments)
      if (fragment.length > 0) this.int(fragment.length).bytes(fragment);
    return this;
  }

  /** The body so far. Later calls leave these bytes as they are. */
  finish(): Buffer {
    return this.buffer.subarray(0, this.used);
  }

  private reserve(bytes: number): number {
    const offset = this.used;
    if (offset + bytes > this.buffer.length) {
      const larger = Buffer.allocUnsafe(Math.max(offset + bytes, 2 * this.buffer.length));
      this.buffer.copy(larger, 0, 0, offset);
      this.buffer = larger;
    }
    this.used += bytes;
    return offset;
  }
}

/** Widens shorts, or narrows longs, to 4 bytes. */
function asInts(values: NumericArray): Int32Array {
  // PVM sign-extends unsigned shorts too.
  if (!isLongArray(values)) return new Int32Array(new Int16Array(values));
  const narrow = values instanceof BigInt64Array ? BigInt.asIntN : BigInt.asUintN;
  return Int32Array.from(values, (value) => {
    if (narrow(32, value) === value) return Number(value);
    throw new WireError(
      "PvmOverflow",
      `${value} does not fit the 4 bytes of a default-encoded long; use the raw encoding`,
    );
  });
}
