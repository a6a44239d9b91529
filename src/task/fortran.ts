// Fortran's strings are blank-padded to a fixed length, and its arrays are stored column by column.

import { badArgument, requireInteger } from "./arguments.js";
import { allocate, typeOf, type NumberArray, type NumberArrayType } from "./arrays.js";
import { PvmError } from "./error.js";

const BLANK = 0x20;

/** The bytes of a `CHARACTER*length` that holds `text`, in UTF-8. */
export function toFortranString(text: string, length: number): Uint8Array {
  const bytes = new Uint8Array(requireInteger("length", length, 0)).fill(BLANK);
  const needed = Buffer.byteLength(text);
  if (needed > length)
    throw new PvmError("PvmOverflow", `a string of ${needed} bytes does not fit CHARACTER*${length}`);
  bytes.set(Buffer.from(text));
  return bytes;
}

/** The text of a CHARACTER variable, without its trailing blanks. */
export function fromFortranString(bytes: Uint8Array): string {
  let end = bytes.length;
  while (end > 0 && bytes[end - 1] === BLANK) end--;
  return Buffer.from(bytes.buffer, bytes.byteOffset, end).toString();
}

/** Lays `rows[i][j]` out as Fortran's `A(i+1, j+1)`. */
export function toColumnMajor<Elements extends NumberArray>(
  type: NumberArrayType<Elements>,
  rows: ArrayLike<ArrayLike<Elements[number]>>,
): Elements {
  const columnCount = rows[0]?.length ?? 0;
  const flat = allocate(type, rows.length * columnCount);
  for (let row = 0; row < rows.length; row++) {
    if (rows[row].length !== columnCount)
      throw badArgument(`the length of row ${row}`, `${columnCount}, as for row 0`, rows[row].length);
    for (let column = 0; column < columnCount; column++) flat[row + column * rows.length] = rows[row][column];
  }
  return flat;
}

/** The rows of a Fortran array whose first dimension is `rowCount`. */
export function fromColumnMajor<Elements extends NumberArray>(flat: Elements, rowCount: number): Elements[] {
  requireInteger("rowCount", rowCount, 0);
  const columnCount = flat.length === 0 ? 0 : flat.length / rowCount;
  if (!Number.isInteger(columnCount)) throw badArgument("rowCount", `a divisor of ${flat.length}`, rowCount);
  return Array.from({ length: rowCount }, (_, row) => {
    const values = allocate(typeOf(flat), columnCount);
    for (let column = 0; column < columnCount; column++) values[column] = flat[row + column * rowCount];
    return values;
  });
}
