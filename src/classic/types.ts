/** Stands for a C pointer to an output: the routine stores its value at index 0. */
export type Cell<Value> = { [index: number]: Value };

export type NumericArray =
  | Uint8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | BigInt64Array
  | BigUint64Array
  | Float32Array
  | Float64Array;

export interface Timeval {
  tv_sec: number;
  tv_usec: number;
}

/**
 * An argument that a format describes. A number is a C int and a bigint a long; write a real as
 * `{ double: 0.5 }`. A typed array is passed by address.
 */
export type Vararg = number | bigint | string | { double: number } | NumericArray;

export type MessageHandler = (bufid: number) => number | void;

export type MatchFunction = (bufid: number, tid: number, tag: number) => number;

/** Combines `y` into `x`. The arrays are the library's memory, valid only until the function returns. */
export type ReduceOperation = {
  // As a method, so that an operation may name the one kind of array that it expects.
  combine(datatype: number, x: NumericArray, y: NumericArray, num: number, info: Cell<number>): void;
}["combine"];
