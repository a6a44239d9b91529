import { lineComment } from "./comments.js";
import { fold, fortranBody, subscripted, usedIndices, type Dialect } from "./fortran.js";
import { usesItem, type Direction, type Item, type RecordType, type Schema } from "./model.js";
import { argumentsOf, constantsOf, helperName, routineName, type Argument } from "./names.js";
import { scalars } from "./scalars.js";

const COMMENT = "c     ";

/** The view for templates/messages/subroutines.f.hbs. */
export function fortran77View(schema: Schema): object {
  const helper = (what: "str" | "chr"): object => ({
    pack: helperName(schema, "pack", what),
    unpack: helperName(schema, "unpack", what),
  });
  return {
    routines: schema.records
      .filter((record) => record.fields.length > 0)
      .flatMap((record) => [routine(schema, record, "pack"), routine(schema, record, "unpack")]),
    strings: usesItem(schema, (item) => item.kind === "cString") && helper("str"),
    characters: usesItem(schema, (item) => item.kind === "fortranString") && helper("chr"),
  };
}

/** The view for templates/messages/constants.inc.hbs. */
export function includeView(schema: Schema): object {
  const constants = schema.records.flatMap(constantsOf);
  return {
    constants: constants.map(({ name, value }) => {
      const head = `parameter (${name} =`;
      // An & in column 73 and another in column 6 continue a line in both source forms.
      const gap = `${head} ${value})`.length <= 66 ? " " : `${" ".repeat(66 - head.length)}&\n     &   `;
      return { name, parameter: `${head}${gap}${value})` };
    }),
  };
}

function routine(schema: Schema, record: RecordType, direction: Direction): object {
  const all = argumentsOf(record.fields);
  const dialect = dialectFor(schema, all);
  return {
    doc: lineComment(record.doc, COMMENT),
    heading: `subroutine ${subscripted(routineName(record, direction), [...all.map(({ name }) => name), dialect.info])}`,
    hasULong: record.fields.some(({ item }) => item.kind === "scalar" && item.scalar === scalars.ULong),
    declarations: all.map(({ name, leaf, dimensions }) => ({
      doc: lineComment(leaf.doc, COMMENT),
      statement: `${typeOf(leaf.item)} ${subscripted(name, dimensions.map(({ size }) => size).reverse())}`,
    })),
    integers: [dialect.info, ...usedIndices(record, dialect)].join(", "),
    body: fortranBody(schema, record, direction, dialect),
  };
}

function dialectFor(schema: Schema, all: readonly Argument[]): Dialect {
  const taken = new Set(all.map(({ name }) => name.toLowerCase()));
  const unused = (name: string): string => {
    let candidate = name;
    for (let suffix = 1; taken.has(candidate); suffix++) candidate = `${name}${suffix}`;
    return candidate;
  };
  const info = unused("info");
  return {
    indent: "   ",
    info,
    indices: [unused("i"), unused("j")],
    variable: (field) => field.name,
    recordArguments: (field, subscripts) =>
      argumentsOf([field]).map(({ name, dimensions }) => {
        const corner = dimensions.slice(subscripts.length).map(() => 1);
        return subscripts.length > 0 ? subscripted(name, [...corner, ...subscripts]) : name;
      }),
    characters: (direction, first, length, count) =>
      `${helperName(schema, direction, "chr")}(${first}, ${length}, ${count(1)}, ${info})`,
  };
}

/** Strings take the caller's length, so that one which is too short is an error and not an overrun. */
function typeOf(item: Item): string {
  return item.kind === "scalar" ? item.scalar.fortran77 : "character*(*)";
}

/** Continues the statements that pass column 72. */
export function fixedForm(text: string): string {
  return text.replace(
    /^ {6}(.{67,})$/gm,
    (_, statement: string) => `      ${fold(statement, 66).join("\n     &")}`,
  );
}
