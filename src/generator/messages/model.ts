import type { Scalar } from "./scalars.js";

export interface Place {
  readonly file: string;
  readonly line: number;
}

/** A mistake in a schema. The text ends with the fix. */
export interface Problem {
  readonly place: Place;
  readonly text: string;
}

export type Item =
  | { readonly kind: "scalar"; readonly scalar: Scalar }
  | { readonly kind: "cString" | "fortranString"; readonly length: number }
  | { readonly kind: "record"; readonly record: RecordType };

export interface Dimension {
  /** The room that C and Fortran keep. */
  readonly size: number;
  /** The earlier field that says how much of the room is used; absent if all of it is. */
  readonly count?: Field;
}

export interface Field {
  readonly name: string;
  readonly doc: string;
  readonly place: Place;
  readonly item: Item;
  /** At most two, outermost first, as C writes them. */
  readonly dimensions: readonly Dimension[];
  /** True for the count of an array that names none. TypeScript has the array's length instead. */
  readonly implied: boolean;
}

export interface RecordType {
  readonly name: string;
  readonly doc: string;
  readonly place: Place;
  readonly tag?: number;
  readonly fields: readonly Field[];
}

export interface Schema {
  /** The schema's file name, without its folder. */
  readonly source: string;
  /** An identifier made from the file name, which keeps two schemas apart in one program. */
  readonly prefix: string;
  /** Each record follows those that it holds. */
  readonly records: readonly RecordType[];
}

export type Direction = "pack" | "unpack";

/**
 * Splits a field's dimensions into those to loop over and those that one call covers. Every language
 * must agree on this, because the default encoding pads each call's bytes.
 */
export function callsFor({ item, dimensions }: Field): Record<"loops" | "run", readonly Dimension[]> {
  if (item.kind === "record" || item.kind === "cString") return { loops: dimensions, run: [] };
  const loopCount = dimensions[1]?.count ? 1 : 0;
  return { loops: dimensions.slice(0, loopCount), run: dimensions.slice(loopCount) };
}

/** The smallest of the arrays that a field counts, if it counts any. */
export function limitOn(count: Field, record: RecordType): { array: Field; size: number } | undefined {
  return record.fields
    .flatMap((array) =>
      array.dimensions.filter((each) => each.count === count).map(({ size }) => ({ array, size })),
    )
    .sort((a, b) => a.size - b.size)[0];
}

/** Orders the check of a count so that a bad one is neither sent nor used. */
export function guarded(
  direction: Direction,
  transfer: readonly string[],
  check: readonly string[],
): string[] {
  return direction === "pack" ? [...check, ...transfer] : [...transfer, ...check];
}

/** Spells the number of items in some dimensions, times a factor. */
export function product(
  dimensions: readonly Dimension[],
  factor: number,
  spell: (count: Field) => string,
): string {
  const counts = dimensions.flatMap(({ count }) => (count ? [spell(count)] : []));
  const constant = dimensions.reduce((total, { size, count }) => (count ? total : total * size), factor);
  return (constant === 1 && counts.length > 0 ? counts : [...counts, constant]).join(" * ");
}

export function usesItem(schema: Schema, test: (item: Item) => boolean): boolean {
  return schema.records.some((record) => record.fields.some((field) => test(field.item)));
}
