import { lineComment } from "./comments.js";
import { fold, fortranBody, pvmRoutine, subscripted, usedIndices, type Dialect } from "./fortran.js";
import { usesItem, type Field, type Item, type Schema } from "./model.js";
import { constantsOf, derivedTypeName, helperName, moduleName, routineName } from "./names.js";
import { scalars } from "./scalars.js";

const dialect: Dialect = {
  indent: "  ",
  info: "info",
  indices: ["i", "j"],
  variable: (field) => `m%${field.name}`,
  recordArguments: (field, subscripts) => [subscripted(`m%${field.name}`, subscripts)],
  characters: (direction, first, length, count) =>
    `${pvmRoutine[direction]}(STRING, ${first}, ${count(length)}, 1, info)`,
};

/** The view for templates/messages/module.f90.hbs. */
export function fortran90View(schema: Schema): object {
  const records = schema.records.map((record) => ({
    type: derivedTypeName(record),
    doc: lineComment(record.doc, "! "),
    constants: constantsOf(record),
    components: record.fields.flatMap((field) => [...lineComment(field.doc, "! "), component(field)]),
    routines: (["pack", "unpack"] as const).map((direction) => ({
      name: routineName(record, direction),
      intent: direction === "pack" ? "in" : "out",
      indices: usedIndices(record, dialect).join(", "),
      body: fortranBody(schema, record, direction, dialect),
    })),
  }));
  const hasStrings = usesItem(schema, (item) => item.kind === "cString");
  return {
    module: moduleName(schema),
    records,
    hasRoutines: schema.records.some((record) => record.fields.length > 0),
    hasULong: usesItem(schema, (item) => item.kind === "scalar" && item.scalar === scalars.ULong),
    strings: hasStrings && {
      pack: helperName(schema, "pack", "str"),
      unpack: helperName(schema, "unpack", "str"),
    },
  };
}

function component({ name, item, dimensions }: Field): string {
  return `${typeOf(item)} :: ${subscripted(name, dimensions.map(({ size }) => size).reverse())}`;
}

function typeOf(item: Item): string {
  if (item.kind === "scalar") return item.scalar.fortran90;
  return item.kind === "record" ? `type(${derivedTypeName(item.record)})` : `character(len=${item.length})`;
}

/** Continues the statements that would come near the 132-column limit. */
export function freeForm(text: string): string {
  return text.replace(/^( *)([^ !\n].{100,})$/gm, (_, indent: string, statement: string) =>
    fold(statement, 100)
      .map((piece) => indent + piece)
      .join(" &\n"),
  );
}
