import { Node, type InterfaceDeclaration, type Type } from "ts-morph";
import { MARKERS_PATH } from "./load.js";
import type { Dimension, Field, Item, RecordType } from "./model.js";
import { INT_MAX, scalars, type Scalar } from "./scalars.js";

/** Stops the reading of one field or base type. The message continues a sentence that names it. */
export class Refusal extends Error {}

export interface FieldContext {
  /** The fields before this one. */
  readonly earlier: readonly Field[];
  readRecord(declaration: InterfaceDeclaration): RecordType;
  /** Adds a count before this field. */
  implyCount(): Field;
}

/** Maps a field's type, as the compiler resolved it, to an item and the arrays around it. */
export function readFieldType(type: Type, context: FieldContext): Pick<Field, "item" | "dimensions"> {
  const dimensions: Dimension[] = [];
  let inner = type;
  while (markerOf(inner) === "FixedArray" || markerOf(inner) === "CountedArray") {
    if (dimensions.length === 2)
      throw new Refusal("has more than two dimensions; put the inner array in an interface of its own");
    const [item, sizeType, countType] = inner.getTypeArguments();
    const size = readInteger(sizeType, "size", 1);
    const count =
      markerOf(inner) === "CountedArray" ? readCount(countType, size, dimensions, context) : undefined;
    dimensions.push({ size, count });
    inner = item;
  }
  return { item: readItem(inner, context), dimensions };
}

export function markerOf(type: Type): string | undefined {
  const symbol = type.getSymbol();
  const file = symbol?.getDeclarations()[0]?.getSourceFile().getFilePath();
  return file === MARKERS_PATH ? symbol?.getName() : undefined;
}

/** The user's own interface that a type stands for, if it does. */
export function interfaceOf(type: Type): InterfaceDeclaration | undefined {
  const declaration = type.getSymbol()?.getDeclarations().find(Node.isInterfaceDeclaration);
  const file = declaration?.getSourceFile();
  return file && !file.isInNodeModules() && file.getFilePath() !== MARKERS_PATH ? declaration : undefined;
}

export function readInteger(type: Type, what: string, least: number): number {
  const value = type.getLiteralValue();
  if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= INT_MAX)
    return value;
  throw new Refusal(
    `has the ${what} ${textOf(type)}; write a whole number from ${least} to ${INT_MAX}, or typeof a const that is set to one`,
  );
}

function readCount(type: Type, size: number, outer: readonly Dimension[], context: FieldContext): Field {
  if (type.isNever()) {
    if (outer.length === 0) return context.implyCount();
    throw new Refusal(
      'has an inner array with no count; name a count that all share, as in CountedArray<Double, 10, "rows">, or put the array in an interface of its own',
    );
  }
  const count = context.earlier.find((field) => !field.implied && field.name === type.getLiteralValue());
  if (!count)
    throw new Refusal(
      `is counted by ${textOf(type)}, which is not an earlier field; declare the count first`,
    );
  const maxCount =
    count.item.kind === "scalar" && count.dimensions.length === 0 && count.item.scalar.maxCount;
  if (!maxCount)
    throw new Refusal(`is counted by ${count.name}, which is not a single integer; make it an Int`);
  if (size > maxCount)
    throw new Refusal(`is counted by ${count.name}, which cannot reach ${size}; make it an Int`);
  return count;
}

function readItem(type: Type, context: FieldContext): Item {
  const marker = markerOf(type);
  if (marker === "CString" || marker === "FortranString") {
    const length = readInteger(type.getTypeArguments()[0], "length", 1);
    return { kind: marker === "CString" ? "cString" : "fortranString", length };
  }
  const scalar = new Map<unknown, Scalar>(Object.entries(scalars)).get(marker);
  if (scalar) return { kind: "scalar", scalar };

  const declaration = interfaceOf(type);
  if (!declaration) throw new Refusal(adviceOn(type));
  return { kind: "record", record: context.readRecord(declaration) };
}

function adviceOn(type: Type): string {
  const text = textOf(type);
  if (type.isAny())
    return 'has a type that cannot be resolved; check its spelling and type arguments, and import it from "pvm-ts/schema" or by a relative path';
  return `has the type ${text}, which has no PVM layout; ${replacementFor(type)}`;
}

function replacementFor(type: Type): string {
  if (type.isBoolean() || type.isEnum()) return "use Int";
  if (type.isNumber() || type.isNumberLiteral()) return "use Int, Float or Double";
  if (type.isBigInt()) return "use Long";
  if (type.isString() || type.isStringLiteral()) return "use CString<MAX> or FortranString<LENGTH>";
  if (type.isArray() || type.isTuple() || /Array$/.test(type.getSymbol()?.getName() ?? ""))
    return "use FixedArray<ITEM, LENGTH> or CountedArray<ITEM, MAX>";
  if (type.isUnion()) return "use one type, or one message for each case";
  if (type.isAnonymous() || type.isIntersection()) return "declare an interface, and use its name";
  return 'use a type from "pvm-ts/schema", or an interface made of them';
}

function textOf(type: Type): string {
  return type.getText().replace(/import\(".*?"\)\./g, "");
}
