// Turns what a user gives to `send` into bytes.

import { paddingAfter, wireBytesPerElement } from "../wire/arrays.js";
import { bodyLength } from "../wire/message.js";
import { Packer as WirePacker } from "../wire/packer.js";
import { Encoding, isXdr } from "../wire/protocol.js";
import { badArgument, requireKey, requireText } from "./arguments.js";
import { isNumberArray, type NumberArray } from "./arrays.js";
import { publicError } from "./error.js";
import { Received, type Message, type Unpacker } from "./message.js";
import { typeChecks, typeOfItem, type Span } from "./observe/spans.js";

/** What one pack call holds: an array of one type, or a C string. */
export type Item = NumberArray | string;

export interface Packer {
  /** Packs each item as one `pvm_pk*` call would. */
  pack(...items: Item[]): void;
  /** Nests a message, as `pvm_pkmesg` does. */
  packMessage(message: Message): void;
}

/** The contents of a message: items, a function that packs them, or a received message to pass on. */
export type Data = Item | readonly Item[] | ((packer: Packer) => void) | Message;

/** A tag with the layout of its messages. `pvm-ts generate` writes these from interfaces. */
export interface MessageType<Value> {
  readonly tag: number;
  pack(packer: Packer, value: Value): void;
  unpack(unpacker: Unpacker): Value;
}

/** `"xdr"` is `PvmDataDefault`, which any host can read; `"raw"` is this host's own format. */
export type EncodingName = "xdr" | "raw";

export interface Body {
  readonly encoding: number;
  readonly length: number;
  /** Bytes that stay as they are. */
  fragments(): readonly Buffer[];
  /** Fills `length` bytes of shared memory. Absent if the fragments would not mean the same once joined. */
  writeTo?(target: Buffer): void;
  /** What was packed where, if that is known. */
  spans?(): Span[];
}

const encodings = { xdr: Encoding.xdr, raw: Encoding.raw };

export function bodyOf(data: Data = [], encodingName: EncodingName = "xdr"): Body {
  try {
    return encodedBody(data, requireKey("encoding", encodingName, encodings));
  } catch (error) {
    throw publicError(error);
  }
}

function encodedBody(data: Data, encoding: number): Body {
  if (data instanceof Received) {
    // Copied, because they may lie in a lane.
    const { encoding, fragments } = data.wire;
    return packedBody(
      fragments.map((fragment) => Buffer.from(fragment)),
      encoding,
    );
  }
  if (typeof data !== "function") return new ItemsBody(Array.isArray(data) ? data : [data as Item], encoding);
  const packer = new WirePacker(encoding);
  const spans: Span[] | undefined = typeChecks.count > 0 ? [] : undefined;
  data({
    pack(...items) {
      spans?.push(...spansOf(items.map(requireItem), encoding, packer.length));
      packItems(packer, items.map(requireItem));
    },
    packMessage(message) {
      if (!(message instanceof Received)) throw badArgument("message", "a received message", message);
      packer.message(message.wire);
    },
  });
  const body = packedBody([packer.finish()], encoding);
  return spans ? { ...body, spans: () => spans } : body;
}

export function packedBody(fragments: readonly Buffer[], encoding: number = Encoding.xdr): Body {
  const joinable = !isXdr(encoding) || fragments.slice(0, -1).every(({ length }) => length % 4 === 0);
  const writeTo = (target: Buffer): void =>
    void fragments.reduce((offset, fragment) => offset + fragment.copy(target, offset), 0);
  return {
    encoding,
    length: bodyLength({ fragments }),
    fragments: () => fragments,
    writeTo: joinable ? writeTo : undefined,
  };
}

/** An XDR body of the protocol's own. */
export function protocolBody(pack: (packer: WirePacker) => unknown): Body {
  const packer = new WirePacker();
  pack(packer);
  return packedBody([packer.finish()]);
}

/** Packs only once the route is known, so that a large array goes straight into shared memory. */
class ItemsBody implements Body {
  readonly length: number = 0;

  constructor(
    private readonly items: readonly Item[],
    readonly encoding: number,
  ) {
    for (const item of items) this.length += packedLength(requireItem(item), isXdr(encoding));
  }

  fragments(): Buffer[] {
    const bytes = Buffer.allocUnsafe(this.length);
    this.writeTo(bytes);
    return [bytes];
  }

  writeTo(target: Buffer): void {
    packItems(new WirePacker(this.encoding, target), this.items);
  }

  spans(): Span[] {
    return spansOf(this.items, this.encoding, 0);
  }
}

function spansOf(items: readonly Item[], encoding: number, start: number): Span[] {
  return items
    .map((item): Span => [typeOfItem(item), start, (start += packedLength(item, isXdr(encoding)))])
    .filter(([, from, to]) => from < to);
}

function requireItem(item: Item): Item {
  if (isNumberArray(item)) return item;
  if (typeof item === "string") return requireText("a C string", item);
  throw badArgument("data", "a typed array, such as Int32Array.of(1), or a string", item);
}

function packedLength(item: Item, xdr: boolean): number {
  const bytes =
    typeof item === "string" ? 4 + Buffer.byteLength(item) + 1 : item.length * wireBytesPerElement(item, xdr);
  return xdr ? bytes + paddingAfter(bytes) : bytes;
}

/** Every pack passes through here. */
function packItems(packer: WirePacker, items: readonly Item[]): void {
  try {
    for (const item of items)
      if (typeof item === "string") packer.string(item);
      else packer.array(item);
  } catch (error) {
    throw publicError(error);
  }
}
