import {
  PVM_BYTE,
  PVM_DOUBLE,
  PVM_FLOAT,
  PVM_INT,
  PVM_LONG,
  PVM_SHORT,
  PVM_STR,
} from "../../api/constants.js";
import type { Item } from "../body.js";

/** Bytes of a message, and what they were packed or unpacked as. */
export type Span = [type: number, start: number, end: number];

/** How many tasks of this thread have their types checked. Packing knows no task, so it asks here. */
export const typeChecks = { count: 0 };

const INTEGER_TYPES: Partial<Record<number, number>> = { 1: PVM_BYTE, 2: PVM_SHORT, 4: PVM_INT };

export function typeOfItem(item: Item): number {
  if (typeof item === "string") return PVM_STR;
  if (item instanceof Float32Array) return PVM_FLOAT;
  if (item instanceof Float64Array) return PVM_DOUBLE;
  return INTEGER_TYPES[item.BYTES_PER_ELEMENT] ?? PVM_LONG;
}
