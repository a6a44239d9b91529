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

/**
 * Reads a message body. Each method takes what one C unpack call would, and throws a WireError
 * before allocating anything if the body cannot hold it.
 */
export class Unpacker {
  private readonly fragments: readonly Buffer[];
  private readonly xdr: boolean;
  private readonly foreign: boolean;
  private fragmentIndex = 0;
  private offset = 0;
  private unread: number;

  constructor(message: Pick<Message, "encoding" | "fragments">) {
    this.fragments = message.fragments;
    this.xdr = isXdr(message.encoding);
    this.foreign = !this.xdr && message.encoding !== Encoding.raw;
    this.unread = bodyLength(message);
  }

  /** Bytes not yet read. */
  get remaining(): number {
    return this.unread;
  }

  int(): number {
    this.requireNumbers(4);
    let source = this.fragments[this.fragmentIndex];
    let offset = this.offset;
    if (offset + 4 <= source.length) {
      this.offset += 4;
      this.unread -= 4;
    } else {
      this.copyTo((source = Buffer.allocUnsafe(4)));
      offset = 0;
    }
    return this.xdr || BIG_ENDIAN ? source.readInt32BE(offset) : source.readInt32LE(offset);
  }

  ints(count: number): number[] {
    this.requireNumbers(4 * count);
    return Array.from({ length: count }, () => this.int());
  }

  /** A count, then that many records, each of at least 4 bytes. */
  list<Item>(readItem: () => Item): Item[] {
    const count = this.int();
    this.require(4 * count);
    return Array.from({ length: count }, readItem);
  }

  string(): string {
    const bytes = this.bytes(this.int());
    const end = bytes.indexOf(0);
    return bytes.toString("utf8", 0, end < 0 ? bytes.length : end);
  }

  /** A copy of the next `count` bytes. */
  bytes(count: number): Buffer {
    this.require(count);
    return this.fill(Buffer.allocUnsafe(count));
  }

  /** Reads as many elements as `target` holds. */
  fill<Target extends NumericArray>(target: Target): Target {
    if (target.BYTES_PER_ELEMENT === 1) {
      this.require(target.length);
      this.copyTo(bytesOf(target));
      if (this.xdr) this.skipPadding();
      return target;
    }
    const elementBytes = wireBytesPerElement(target, this.xdr);
    this.requireNumbers(elementBytes * target.length);
    if (elementBytes !== target.BYTES_PER_ELEMENT) {
      setFromInts(target, this.fill(new Int32Array(target.length)));
      return target;
    }
    const bytes = bytesOf(target);
    this.copyTo(bytes);
    if (this.xdr) swapForXdr(bytes, elementBytes);
    return target;
  }

  /** A message nested by `pvm_pkmesg` or the mailbox. */
  message(): Message {
    const [length, context, tag, waitId, encoding, , source, destination] = this.ints(8);
    this.require(length);
    const fragments: Buffer[] = [];
    for (let missing = length; missing > 0;) {
      const piece = this.bytes(this.int());
      if (piece.length > missing)
        throw new WireError("PvmBadMsg", "a nested message is longer than it claims");
      if (piece.length > 0) fragments.push(piece);
      missing -= piece.length;
    }
    return { destination, source, encoding, tag, context, waitId, fragments };
  }

  private require(bytes: number): void {
    if (!Number.isInteger(bytes) || bytes < 0)
      throw new WireError("PvmBadMsg", `${bytes} bytes is not a size`);
    if (bytes > this.unread)
      throw new WireError("PvmNoData", `${bytes} bytes are wanted, but the message has ${this.unread} left`);
  }

  private requireNumbers(bytes: number): void {
    if (this.foreign)
      throw new WireError(
        "PvmBadMsg",
        "the message is raw data from a host of another format; send it in the default encoding",
      );
    this.require(bytes);
  }

  private copyTo(target: Buffer): void {
    for (let filled = 0; filled < target.length;) {
      const fragment = this.fragments[this.fragmentIndex];
      if (this.offset === fragment.length) {
        this.fragmentIndex++;
        this.offset = 0;
        continue;
      }
      const copied = fragment.copy(target, filled, this.offset);
      this.offset += copied;
      filled += copied;
    }
    this.unread -= target.length;
  }

  private skipPadding(): void {
    const leftInFragment = (this.fragments[this.fragmentIndex]?.length ?? 0) - this.offset;
    const padding = Math.min(paddingAfter(this.offset), leftInFragment);
    this.offset += padding;
    this.unread -= padding;
  }
}

function setFromInts(target: NumericArray, ints: Int32Array): void {
  if (!isLongArray(target)) return target.set(ints);
  const signed = target instanceof BigInt64Array;
  ints.forEach((value, index) => (target[index] = BigInt(signed ? value : value >>> 0)));
}
