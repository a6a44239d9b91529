// A typed array's class gives its PVM type: 8 bits are bytes, 16 shorts, 32 ints, 64 longs.

import { BIG_ENDIAN, NATIVE_LONG_BYTES } from "./protocol.js";

export type NumericArray =
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | BigInt64Array
  | BigUint64Array
  | Float32Array
  | Float64Array;

export function isLongArray(array: NumericArray): array is BigInt64Array | BigUint64Array {
  return array instanceof BigInt64Array || array instanceof BigUint64Array;
}

/** The bytes that one element takes in a message. */
export function wireBytesPerElement(array: NumericArray, xdr: boolean): number {
  if (isLongArray(array)) return xdr ? 4 : NATIVE_LONG_BYTES;
  return xdr && array.BYTES_PER_ELEMENT === 2 ? 4 : array.BYTES_PER_ELEMENT;
}

export function bytesOf(array: NumericArray): Buffer {
  return Buffer.from(array.buffer, array.byteOffset, array.byteLength);
}

/** Converts elements between this host's byte order and XDR's, in place. */
export function swapForXdr(bytes: Buffer, elementBytes: number): void {
  if (BIG_ENDIAN) return;
  if (elementBytes === 4) bytes.swap32();
  else if (elementBytes === 8) bytes.swap64();
}

export function paddingAfter(length: number): number {
  return -length & 3;
}
