import {
  callsFor,
  guarded,
  limitOn,
  product,
  type Direction,
  type Field,
  type RecordType,
  type Schema,
} from "./model.js";
import { helperName, routineName } from "./names.js";
import { scalars } from "./scalars.js";

/** What Fortran 77, with its spread arguments, and Fortran 90, with its derived types, do differently. */
export interface Dialect {
  readonly indent: string;
  readonly info: string;
  /** Loop variables, outermost first. */
  readonly indices: readonly string[];
  variable(field: Field): string;
  /** The arguments that pass one record of a field, at the given subscripts. */
  recordArguments(field: Field, subscripts: readonly string[]): string[];
  /** The call that moves `count` Fortran strings, which start at `first`. */
  characters(direction: Direction, first: string, length: number, count: (factor: number) => string): string;
}

export const pvmRoutine = { pack: "pvmfpack", unpack: "pvmfunpack" } as const;

export function subscripted(name: string, subscripts: readonly (string | number)[]): string {
  return subscripts.length > 0 ? `${name}(${subscripts.join(", ")})` : name;
}

/** The loop variables that a record's routines use. */
export function usedIndices(record: RecordType, { indices }: Dialect): string[] {
  return indices.slice(0, Math.max(0, ...record.fields.map((field) => callsFor(field).loops.length)));
}

/** The executable part of a record's pack or unpack subroutine. */
export function fortranBody(
  schema: Schema,
  record: RecordType,
  direction: Direction,
  dialect: Dialect,
): string[] {
  const { info, indices, indent } = dialect;
  const statements = record.fields.flatMap((field) => {
    const limit = limitOn(field, record);
    const value = dialect.variable(field);
    const check = limit
      ? [
          `if (${value} .lt. 0 .or. ${value} .gt. ${limit.size}) then`,
          `${indent}${info} = PvmOverflow`,
          `${indent}return`,
          "end if",
        ]
      : [];
    const transfer = [`call ${call(schema, field, direction, dialect)}`, `if (${info} .lt. 0) return`];
    const nest = callsFor(field).loops.reduceRight((body, dimension, level) => {
      const end = product([dimension], 1, (count) => countOf(count, dialect));
      return [`do ${indices[level]} = 1, ${end}`, ...body.map((line) => indent + line), "end do"];
    }, transfer);
    return guarded(direction, nest, check);
  });
  return [...statements, `${info} = PvmOk`];
}

function call(schema: Schema, field: Field, direction: Direction, dialect: Dialect): string {
  const { item } = field;
  const { info } = dialect;
  const { loops, run } = callsFor(field);
  const subscripts = dialect.indices.slice(0, loops.length).reverse();
  const first = subscripted(dialect.variable(field), [...run.map(() => 1), ...subscripts]);
  const count = (factor: number): string => product(run, factor, (counter) => countOf(counter, dialect));
  switch (item.kind) {
    case "record":
      return subscripted(routineName(item.record, direction), [
        ...dialect.recordArguments(field, subscripts),
        info,
      ]);
    case "cString":
      return `${helperName(schema, direction, "str")}(${first}, ${item.length}, ${info})`;
    case "fortranString":
      return dialect.characters(direction, first, item.length, count);
    case "scalar":
      return `${pvmRoutine[direction]}(${item.scalar.fortranCode}, ${first}, ${count(1)}, 1, ${info})`;
  }
}

function countOf(count: Field, dialect: Dialect): string {
  const isDefaultInteger =
    count.item.kind === "scalar" && count.item.scalar.fortran77 === scalars.Int.fortran77;
  return isDefaultInteger ? dialect.variable(count) : `int(${dialect.variable(count)})`;
}

/** Breaks a statement into pieces of at most `width` characters: after a comma if it can, else between tokens. */
export function fold(statement: string, width: number): string[] {
  const pieces: string[] = [];
  let rest = statement;
  while (rest.length > width) {
    const head = rest.slice(0, width);
    const cut = (/^.*\S, (?![^(]*\)[,)])/.exec(head) ?? /^.*\S[ (,]/.exec(head) ?? [head])[0].length;
    pieces.push(rest.slice(0, cut).trimEnd());
    rest = `   ${rest.slice(cut).trimStart()}`;
  }
  return [...pieces, rest];
}
