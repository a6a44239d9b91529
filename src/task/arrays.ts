import { types } from "node:util";

/** An array's class gives its PVM type: bytes, shorts, ints, longs, floats or doubles. */
export type NumberArray =
  | Int8Array
  | Uint8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | BigInt64Array
  | BigUint64Array
  | Float32Array
  | Float64Array;

/** The class of a typed array, such as `Float64Array`. */
export interface NumberArrayType<Elements extends NumberArray> {
  new (length: number): NumberArray;
  readonly prototype: Elements;
  readonly BYTES_PER_ELEMENT: number;
}

export function isNumberArray(value: unknown): value is NumberArray {
  return types.isTypedArray(value);
}

export function allocate<Elements extends NumberArray>(
  type: NumberArrayType<Elements>,
  length: number,
): Elements {
  return new type(length) as Elements;
}

export function typeOf<Elements extends NumberArray>(array: Elements): NumberArrayType<Elements> {
  // Buffer's own constructor is deprecated.
  return (Buffer.isBuffer(array) ? Uint8Array : array.constructor) as NumberArrayType<Elements>;
}

export function copyOf<Elements extends NumberArray>(array: Elements): Elements {
  return (Buffer.isBuffer(array) ? new Uint8Array(array) : array.slice()) as Elements;
}
