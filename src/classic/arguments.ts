// Checks and converts arguments for the generated routines. C would overrun an array that is too short,
// so that is a RangeError here, and an array of the wrong kind is a TypeError.
import koffi from "koffi";
import * as pvm from "../api/constants.js";
import { TEV_MASK_LENGTH } from "../api/trace.js";
import { library } from "./library.js";
import type { Cell, NumericArray, Vararg } from "./types.js";

koffi.struct("PvmTimeval", { tv_sec: "long", tv_usec: "long" });

const c = {
  getsbuf: library.func("int pvm_getsbuf()"),
  getrbuf: library.func("int pvm_getrbuf()"),
  bufinfo: library.func("int pvm_bufinfo(int, void *, void *, void *)"),
  mytid: library.func("int pvm_mytid()"),
  getinst: library.func("int pvm_getinst(const char *, int)"),
  gsize: library.func("int pvm_gsize(const char *)"),
};

interface ArrayClass {
  readonly name: string;
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer): NumericArray;
}

/** For each type code, its array and the numbers in one item. */
export const dataTypes = new Map<number, [ArrayClass, number]>([
  [pvm.PVM_BYTE, [Uint8Array, 1]],
  [pvm.PVM_SHORT, [Int16Array, 1]],
  [pvm.PVM_USHORT, [Uint16Array, 1]],
  [pvm.PVM_INT, [Int32Array, 1]],
  [pvm.PVM_UINT, [Uint32Array, 1]],
  [pvm.PVM_LONG, [BigInt64Array, 1]],
  [pvm.PVM_ULONG, [BigUint64Array, 1]],
  [pvm.PVM_FLOAT, [Float32Array, 1]],
  [pvm.PVM_CPLX, [Float32Array, 2]],
  [pvm.PVM_DOUBLE, [Float64Array, 1]],
  [pvm.PVM_DCPLX, [Float64Array, 2]],
]);

export function store<Value>(cell: Cell<Value> | null, value: Value): void {
  if (cell) cell[0] = value;
}

export function items(array: unknown, kind: ArrayClass, count: number, stride = 1, width = 1): NumericArray {
  if (!(array instanceof kind))
    throw new TypeError(`expected ${kind.name}, but got ${array?.constructor?.name ?? String(array)}`);
  if (stride < 0) throw new RangeError(`a stride of ${stride} would leave the array`);
  // C sees 32-bit ints, and refuses a negative count itself.
  const needed = (count | 0) > 0 ? (((count | 0) - 1) * (stride >>> 0) + 1) * width : 0;
  if (array.length < needed)
    throw new RangeError(`the call needs ${needed} elements, but the ${kind.name} has ${array.length}`);
  return array;
}

export function data(array: unknown, count: number, datatype: number): NumericArray {
  const type = dataTypes.get(datatype);
  if (!type) throw new RangeError(`${datatype} is not the code of a type that an array can hold`);
  return items(array, type[0], count, 1, type[1]);
}

/** Only the root's array is used, and it holds every member's share. */
export function rootData(
  array: unknown,
  count: number,
  datatype: number,
  group: string,
  root: number,
): NumericArray | null {
  if (c.getinst(group, c.mytid()) !== root) return null;
  return data(array, Math.min(count * c.gsize(group), 2 ** 31 - 1), datatype);
}

export function watchList(tids: unknown, what: number, count: number): NumericArray | null {
  const unread = [pvm.PvmHostAdd, pvm.PvmRouteAdd].includes(what & ~pvm.PvmNotifyCancel);
  return unread ? null : items(tids, Int32Array, count);
}

export function texts(list: readonly string[] | null, count = 0): (string | null)[] {
  const all = list ?? [];
  if (all.length < count) throw new RangeError(`the call needs ${count} strings, but has ${all.length}`);
  return [...all, null];
}

/** An in-place buffer points into the arrays packed in it, so they must outlive it. */
const packed = new Map<number, Set<NumericArray>>();

export function retain(array: NumericArray): NumericArray {
  const bufid: number = c.getsbuf();
  packed.set(bufid, (packed.get(bufid) ?? new Set<NumericArray>()).add(array));
  return array;
}

export function release(bufid: number = c.getsbuf()): void {
  packed.delete(bufid);
}

/** Room for any string that the receive buffer could hold. */
export function roomForString(): Buffer {
  const bytes = new Int32Array(1);
  const bufid: number = c.getrbuf();
  if (bufid > 0) c.bufinfo(bufid, bytes, null, null);
  return Buffer.allocUnsafe(bytes[0] + 1);
}

export function textOf(room: Buffer): string {
  return room.toString("utf8", 0, room.indexOf(0));
}

export function mask(text: string): Buffer {
  const room = Buffer.alloc(TEV_MASK_LENGTH);
  room.write(text.padEnd(TEV_MASK_LENGTH - 1, "@"), 0, TEV_MASK_LENGTH - 1, "latin1");
  return room;
}

export function stream(name: "stdout" | "stderr" | null): unknown {
  if (name === null) return null;
  if (name !== "stdout" && name !== "stderr") throw new TypeError(`${name} is neither "stdout" nor "stderr"`);
  return koffi.decode(library.symbol(name), "void *");
}

/** koffi takes a type before each variadic argument. */
export function varargs(values: readonly Vararg[]): unknown[] {
  return values.flatMap((value): unknown[] => {
    if (typeof value === "string") return ["const char *", value];
    if (typeof value === "bigint") return ["long", value];
    if (ArrayBuffer.isView(value)) return ["void *", retain(value)];
    if (typeof value === "object") return ["double", value.double];
    if (!Number.isInteger(value)) throw new TypeError(`${value} is not an int; pass { double: ${value} }`);
    return ["int", value];
  });
}

export function readArray<Item>(address: unknown, type: string, count: number): Item[] {
  return count > 0 ? Array.from(koffi.decode(address, type, count) as Iterable<Item>) : [];
}

export function readInts(address: unknown, count: number): number[] {
  return readArray(address, "int", count);
}
