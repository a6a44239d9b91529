/**
 * The types that message schemas are written in (docs/messages.md). They describe a layout and have no
 * values: programs use the types that `pvm-ts generate` writes from them.
 */

declare const layout: unique symbol;
declare const tag: unique symbol;

interface Marker<Layout> {
  readonly [layout]: Layout;
}

/* eslint-disable @typescript-eslint/no-empty-object-type -- the generator knows each marker by its name */

/** 8 bits: `pvm_pkbyte`, BYTE1. */
export interface Byte extends Marker<"Byte"> {}
/** 16 bits: `pvm_pkshort`, INTEGER2. */
export interface Short extends Marker<"Short"> {}
/** 16 bits, unsigned: `pvm_pkushort`. */
export interface UShort extends Marker<"UShort"> {}
/** 32 bits: `pvm_pkint`, INTEGER4. */
export interface Int extends Marker<"Int"> {}
/** 32 bits, unsigned: `pvm_pkuint`. */
export interface UInt extends Marker<"UInt"> {}
/** 64 bits, of which the default encoding holds 32: `pvm_pklong`, INTEGER8. */
export interface Long extends Marker<"Long"> {}
/** 64 bits, unsigned, of which the default encoding holds 32: `pvm_pkulong`. */
export interface ULong extends Marker<"ULong"> {}
/** `pvm_pkfloat`, REAL4. */
export interface Float extends Marker<"Float"> {}
/** `pvm_pkdouble`, REAL8. */
export interface Double extends Marker<"Double"> {}
/** Two floats: `pvm_pkcplx`, COMPLEX8. */
export interface Complex extends Marker<"Complex"> {}
/** Two doubles: `pvm_pkdcplx`, COMPLEX16. */
export interface DoubleComplex extends Marker<"DoubleComplex"> {}

/** What `pvm_pkstr` sends, of at most `Max` bytes before the NUL. */
export interface CString<Max extends number> extends Marker<["CString", Max]> {}

/** A `CHARACTER*Length` packed as STRING: exactly `Length` bytes, blank-padded. */
export interface FortranString<Length extends number> extends Marker<["FortranString", Length]> {}

/** Exactly `Length` items, with no count in the message. */
export interface FixedArray<Item, Length extends number> extends Marker<["FixedArray", Item, Length]> {}

/**
 * Up to `Max` items. `Count` names an earlier field that says how many; without it, an int is packed
 * just before the items.
 */
export interface CountedArray<Item, Max extends number, Count extends string = never> extends Marker<
  ["CountedArray", Item, Max, Count]
> {}

/** Fortran's `A(Rows, Columns)`, packed column by column. */
export type Matrix<Item, Rows extends number, Columns extends number> = FixedArray<
  FixedArray<Item, Rows>,
  Columns
>;

/** An interface that extends this is a message, sent with the given tag. */
export interface Message<Tag extends number> {
  readonly [tag]?: Tag;
}
