// What solver.f already sends and receives, field by field in the order of its pack calls.
import type { CountedArray, Double, FortranString, Int, Message } from "pvm-ts/schema";

export const LDA = 50;
type Column = CountedArray<Double, typeof LDA, "n">;

/** The system A x = b. */
export interface Job extends Message<10> {
  title: FortranString<16>;
  n: Int;
  /** Column by column. */
  a: CountedArray<Column, typeof LDA, "n">;
  b: Column;
}

export interface Answer extends Message<11> {
  title: FortranString<16>;
  /** The column that had no pivot, or 0. */
  singularAt: Int;
  x: CountedArray<Double, typeof LDA>;
}

// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- the tag says it all
export interface Stop extends Message<99> {}
