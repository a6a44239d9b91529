import { serialOf } from "../wire/event-records.js";
import { bodyLength, type Message as WireMessage } from "../wire/message.js";
import { Unpacker as WireUnpacker } from "../wire/unpacker.js";
import { badArgument, requireInteger } from "./arguments.js";
import { allocate, isNumberArray, type NumberArray, type NumberArrayType } from "./arrays.js";
import { PvmError, publicError } from "./error.js";
import { typeOfItem, type Span } from "./observe/spans.js";

/** Reads a message from start to end. Each call matches one `pvm_pk*` or `pvmfpack` call of the sender. */
export interface Unpacker {
  /** The bytes not yet unpacked. */
  readonly remaining: number;
  /** The next `count` elements, in a new array. */
  unpack<Elements extends NumberArray>(type: NumberArrayType<Elements>, count: number): Elements;
  /** Fills `target`, and returns it. */
  unpackInto<Elements extends NumberArray>(target: Elements): Elements;
  /** A string packed by `pvm_pkstr`. */
  unpackString(): string;
  /** A message nested by `pvm_pkmesg`. */
  unpackMessage(): Message;
}

export interface Envelope {
  /** The sender's tid. */
  readonly from: number;
  readonly tag: number;
  readonly context: number;
  /** The size of the body. */
  readonly byteLength: number;
}

export interface Message extends Envelope, Unpacker {
  /** Pairs a reply with its request, in the protocols of `Task.register`; otherwise 0. */
  readonly waitId: number;
}

/** A message that has been unpacked by its `MessageType`. */
export interface TypedMessage<Value> extends Envelope {
  readonly value: Value;
}

export class Received implements Message {
  readonly from: number;
  readonly tag: number;
  readonly context: number;
  readonly byteLength: number;
  /** An observer's number for the message, or 0. */
  readonly #serial: number;
  #onUnpack: ((span: Span) => void) | undefined;
  readonly #wire: WireMessage;
  readonly #fragments: Buffer[];
  #reader: WireUnpacker;
  #dropped = false;

  constructor(wire: WireMessage) {
    this.from = wire.source;
    this.tag = wire.tag;
    this.context = wire.context;
    this.byteLength = bodyLength(wire);
    this.#fragments = [...wire.fragments];
    this.#serial = serialOf(wire.waitId);
    this.#wire = { ...wire, fragments: this.#fragments };
    if (this.#serial) this.#wire.waitId = 0;
    this.#reader = new WireUnpacker(this.#wire);
  }

  get waitId(): number {
    return this.#wire.waitId;
  }

  get serial(): number {
    return this.#serial;
  }

  watchUnpacking(listener: (span: Span) => void): void {
    this.#onUnpack = listener;
  }

  get remaining(): number {
    return this.#reader.remaining;
  }

  /** The message as it arrived, to pass on. A lane takes back what has been unpacked. */
  get wire(): WireMessage {
    this.#requireBody();
    if (this.remaining === this.byteLength) return this.#wire;
    throw new PvmError("PvmBadParam", "a message can be passed on only before any of it is unpacked");
  }

  get envelope(): Envelope {
    return { from: this.from, tag: this.tag, context: this.context, byteLength: this.byteLength };
  }

  unpack<Elements extends NumberArray>(type: NumberArrayType<Elements>, count: number): Elements {
    if (!type?.BYTES_PER_ELEMENT) throw badArgument("type", "a typed array's class", type);
    this.#requireBody();
    // The count may come from the message, so it must not size an array unchecked. A long can take 4 bytes.
    const leastBytes = requireInteger("count", count, 0) * Math.min(type.BYTES_PER_ELEMENT, 4);
    if (leastBytes > this.remaining) {
      this.#onUnpack?.([typeOfItem(allocate(type, 0)), this.byteLength - this.remaining, this.byteLength]);
      throw new PvmError("PvmNoData", `${count} elements are wanted, but ${this.remaining} bytes are left`);
    }
    return this.unpackInto(this.read(() => allocate(type, count)));
  }

  unpackInto<Elements extends NumberArray>(target: Elements): Elements {
    if (!isNumberArray(target)) throw badArgument("target", "a typed array", target);
    return this.#readItem(target, (reader) => reader.fill(target));
  }

  unpackString(): string {
    return this.#readItem("", (reader) => reader.string());
  }

  unpackMessage(): Message {
    return new Received(this.read((reader) => reader.message()));
  }

  /** Lets go of the memory that the body came in, copying it if any is unread. */
  detach(): void {
    let kept: Buffer[] = [];
    try {
      if (this.remaining > 0) kept = this.#fragments.map((fragment) => Buffer.from(fragment));
    } catch {
      this.drop();
    }
    this.#fragments.splice(0, Infinity, ...kept);
    if (kept.length === 0) this.#reader = new WireUnpacker(this.#wire);
  }

  /** There was no memory for the body, as any attempt to read it will say. */
  drop(): void {
    this.#dropped = true;
  }

  #requireBody(): void {
    if (this.#dropped) throw new PvmError("PvmNoMem", "the message did not fit in memory, and was dropped");
  }

  /** A call that finds too little left has still asked for the wrong type. */
  #readItem<Result>(like: NumberArray | string, take: (reader: WireUnpacker) => Result): Result {
    if (!this.#onUnpack) return this.read(take);
    const start = this.byteLength - this.remaining;
    let end = this.byteLength;
    try {
      const result = this.read(take);
      end -= this.remaining;
      return result;
    } finally {
      if (start < end) this.#onUnpack([typeOfItem(like), start, end]);
    }
  }

  /** Every unpack passes through here. */
  read<Result>(take: (reader: WireUnpacker) => Result): Result {
    this.#requireBody();
    try {
      return take(this.#reader);
    } catch (error) {
      throw publicError(error);
    }
  }
}
