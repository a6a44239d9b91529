import type { Dimension, Direction, Field, RecordType, Schema } from "./model.js";

/** `WorkItem` is `work_item` in C and Fortran. */
export function nativeName(record: RecordType): string {
  return record.name
    .replace(/([a-z\d])([A-Z])/g, "$1_$2")
    .replace(/([A-Z])([A-Z][a-z])/g, "$1_$2")
    .toLowerCase();
}

export function routineName(record: RecordType, direction: Direction): string {
  return `${direction}_${nativeName(record)}`;
}

export function derivedTypeName(record: RecordType): string {
  return `${nativeName(record)}_t`;
}

export function moduleName(schema: Schema): string {
  return `${schema.prefix}_mod`;
}

/** The generated routine that moves one C string (`str`) or a run of Fortran strings (`chr`). */
export function helperName(schema: Schema, direction: Direction, what: "str" | "chr"): string {
  return `${schema.prefix}_${direction === "pack" ? "pk" : "upk"}${what}`;
}

/** Makes an identifier of a file's name, short enough to start longer ones. */
export function prefixFor(stem: string): string {
  const words: string[] = stem.toLowerCase().match(/[a-z\d]+/g) ?? [];
  if (!/^(?!pvm)[a-z]/.test(words[0] ?? "")) words.unshift("schema");
  return words.join("_").slice(0, 40);
}

export interface Constant {
  readonly name: string;
  readonly value: number;
  readonly field?: Field;
}

/** A message's tag, and the room in each counted array. */
export function constantsOf(record: RecordType): Constant[] {
  const prefix = nativeName(record).toUpperCase();
  const limits = record.fields
    .filter((field) => field.dimensions[0]?.count)
    .map((field) => ({
      name: `${prefix}_${field.name.toUpperCase()}_MAX`,
      value: field.dimensions[0].size,
      field,
    }));
  return record.tag === undefined ? limits : [{ name: `${prefix}_TAG`, value: record.tag }, ...limits];
}

/** An argument of a Fortran 77 subroutine. */
export interface Argument {
  readonly name: string;
  /** The record's own field that it is, or is part of. */
  readonly field: Field;
  /** The innermost field, which is never a record. */
  readonly leaf: Field;
  /** The leaf's dimensions and those of every array of records around it, outermost first. */
  readonly dimensions: readonly Dimension[];
}

/** Fortran 77 has no records: a nested one is spread into arguments, an array of them into parallel arrays. */
export function argumentsOf(fields: readonly Field[]): Argument[] {
  return fields.flatMap((field) => {
    const { name, item, dimensions } = field;
    if (item.kind !== "record") return [{ name, field, leaf: field, dimensions }];
    return argumentsOf(item.record.fields).map((inner) => ({
      name: `${name}_${inner.name}`,
      field,
      leaf: inner.leaf,
      dimensions: [...dimensions, ...inner.dimensions],
    }));
  });
}
