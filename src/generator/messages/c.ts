import { blockComment } from "./comments.js";
import {
  callsFor,
  guarded,
  limitOn,
  product,
  usesItem,
  type Direction,
  type Field,
  type RecordType,
  type Schema,
} from "./model.js";
import { constantsOf, helperName, nativeName, routineName } from "./names.js";
import { scalars } from "./scalars.js";

const INDICES = ["i", "j"];

/** The view for templates/messages/header.h.hbs. */
export function cView(schema: Schema): object {
  return {
    guard: `PVM_MESSAGES_${schema.prefix.toUpperCase()}_H`,
    hasStrings: usesItem(schema, (item) => item.kind === "cString"),
    packString: helperName(schema, "pack", "str"),
    unpackString: helperName(schema, "unpack", "str"),
    records: schema.records.map((record) => ({
      name: nativeName(record),
      doc: blockComment(record.doc, "/*"),
      constants: constantsOf(record),
      members: record.fields.flatMap((field) => [...blockComment(field.doc, "/*"), member(field)]),
      routines: (["pack", "unpack"] as const).map((direction) => routine(schema, record, direction)),
    })),
  };
}

function member({ name, item, dimensions }: Field): string {
  const array = name + dimensions.map(({ size }) => `[${size}]`).join("");
  switch (item.kind) {
    case "scalar":
      return `${item.scalar.c} ${array}${item.scalar.parts === 2 ? "[2]" : ""};`;
    case "cString":
      return `char ${array}[${item.length + 1}];`;
    case "fortranString":
      return `char ${array}[${item.length}]; /* blank-padded, no NUL */`;
    case "record":
      return `struct ${nativeName(item.record)} ${array};`;
  }
}

function routine(schema: Schema, record: RecordType, direction: Direction): object {
  const depth = Math.max(0, ...record.fields.map((field) => callsFor(field).loops.length));
  return {
    name: routineName(record, direction),
    parameter: `${direction === "pack" ? "const " : ""}struct ${nativeName(record)} *m`,
    locals: ["status", ...INDICES.slice(0, depth)].join(", "),
    body: record.fields.flatMap((field) => statements(schema, record, field, direction)),
  };
}

function statements(schema: Schema, record: RecordType, field: Field, direction: Direction): string[] {
  const limit = limitOn(field, record);
  // The cast makes a negative count a huge one.
  const check = limit
    ? [`if ((unsigned long)m->${field.name} > ${limit.size})`, "    return PvmOverflow;"]
    : [];
  const transfer = [`if ((status = ${call(schema, field, direction)}) < 0)`, "    return status;"];
  const nest = callsFor(field).loops.reduceRight((body, dimension, level) => {
    const index = INDICES[level];
    const end = product([dimension], 1, countOf);
    return [`for (${index} = 0; ${index} < ${end}; ${index}++)`, ...body.map((line) => `    ${line}`)];
  }, transfer);
  return guarded(direction, nest, check);
}

function call(schema: Schema, field: Field, direction: Direction): string {
  const { item } = field;
  const { loops, run } = callsFor(field);
  const place = `m->${field.name}${loops.map((_, level) => `[${INDICES[level]}]`).join("")}`;
  const pvm = direction === "pack" ? "pvm_pk" : "pvm_upk";
  switch (item.kind) {
    case "record":
      return `${routineName(item.record, direction)}(&${place})`;
    case "cString":
      return `${helperName(schema, direction, "str")}(${place}, ${item.length + 1})`;
    case "fortranString":
      return `${pvm}byte((char *)${place}, ${product(run, item.length, countOf)}, 1)`;
    case "scalar": {
      const { c, cRoutine, parts } = item.scalar;
      const address = run.length === 0 && parts === 1 ? `&${place}` : place;
      const pointer = item.scalar === scalars.Byte ? "char" : c;
      return `${pvm}${cRoutine}((${pointer} *)${address}, ${product(run, 1, countOf)}, 1)`;
    }
  }
}

function countOf({ name, item }: Field): string {
  return item.kind === "scalar" && item.scalar === scalars.Int ? `m->${name}` : `(int)m->${name}`;
}
