// What the master and its workers say to each other. The C and Fortran workers unpack the same fields.

import type { MessageType } from "pvm-ts";

/** One row of the picture: `width` points, `step` apart, from `left + y i`. */
export interface Row {
  width: number;
  maxIterations: number;
  left: number;
  step: number;
  y: number;
}

export const Row: MessageType<Row> = {
  tag: 1,
  pack(packer, { width, maxIterations, left, step, y }) {
    packer.pack(Int32Array.of(width, maxIterations), Float64Array.of(left, step, y));
  },
  unpack(unpacker) {
    const [width, maxIterations] = unpacker.unpack(Int32Array, 2);
    const [left, step, y] = unpacker.unpack(Float64Array, 3);
    return { width, maxIterations, left, step, y };
  },
};

/** How many iterations each point of a row took to escape. */
export const Counts: MessageType<Int32Array> = {
  tag: 2,
  pack: (packer, counts) => packer.pack(Int32Array.of(counts.length), counts),
  unpack: (unpacker) => unpacker.unpack(Int32Array, unpacker.unpack(Int32Array, 1)[0]),
};

export const STOP = 3;

/** The Fortran worker's array has this many elements. */
export const MAX_WIDTH = 8192;
