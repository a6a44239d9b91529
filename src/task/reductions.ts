import { requireKey } from "./arguments.js";
import type { NumberArray } from "./arrays.js";
import type { Combine } from "./collectives.js";

export type Reduction<Elements> = "sum" | "product" | "min" | "max" | Combine<Elements>;

/** Typed for numbers, but the same operators serve bigints. */
type Operator = (a: number, b: number) => number;

const operators: Record<string, Operator> = {
  sum: (a, b) => a + b,
  product: (a, b) => a * b,
  min: (a, b) => (b < a ? b : a),
  max: (a, b) => (b > a ? b : a),
};

export function combinerOf<Elements extends NumberArray>(
  reduction: Reduction<Elements>,
  data: Elements,
): Combine<Elements> {
  if (typeof reduction === "function") return reduction;
  // A product of ints wraps as in C; as a double it would lose its low bits first.
  const wraps = reduction === "product" && (data instanceof Int32Array || data instanceof Uint32Array);
  const operator = wraps ? Math.imul : requireKey("the reduction", reduction, operators);
  return (accumulated, next) => {
    for (let index = 0; index < accumulated.length; index++)
      accumulated[index] = operator(accumulated[index] as number, next[index] as number);
  };
}
