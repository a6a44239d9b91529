// Random schemas and values, described apart from the generator's own model so that the two can disagree.
import fc from "fast-check";

// prettier-ignore
export const SCALARS = {
  Byte: { array: Uint8Array, c: "byte", f77: "integer*1", code: "BYTE1" },
  Short: { array: Int16Array, c: "short", f77: "integer*2", code: "INTEGER2" },
  UShort: { array: Uint16Array, c: "ushort", f77: "integer*2", code: "INTEGER2" },
  Int: { array: Int32Array, c: "int", f77: "integer", code: "INTEGER4" },
  UInt: { array: Uint32Array, c: "uint", f77: "integer", code: "INTEGER4" },
  Long: { array: BigInt64Array, c: "long", f77: "integer*8", code: "INTEGER8" },
  ULong: { array: BigUint64Array, c: "ulong", f77: "integer*8", code: "INTEGER8" },
  Float: { array: Float32Array, c: "float", f77: "real", code: "REAL4" },
  Double: { array: Float64Array, c: "double", f77: "double precision", code: "REAL8" },
  Complex: { array: Float32Array, c: "cplx", f77: "complex", code: "COMPLEX8" },
  DoubleComplex: { array: Float64Array, c: "dcplx", f77: "complex*16", code: "COMPLEX16" },
};

export interface Field {
  name: string;
  /** A scalar's name, CString, FortranString or a record's name. */
  type: string;
  length?: number;
  record?: Shape;
  /** Outermost first. `count` is a field's name, or "" for an implied count. */
  dimensions: { size: number; count?: string }[];
  /** Set on a field that counts arrays. */
  limit?: number;
}

export interface Shape {
  name: string;
  tag: number;
  fields: Field[];
}

const FORMS = ["", "f", "i", "c", "ff", "fc", "cf", "cc", "if", "ic"];
const COUNT_TYPES = ["Short", "UShort", "Int", "UInt", "Long", "ULong"];

/** Holds every item type in every form of array once, in random order, sizes and records. */
export function randomSchema(seed: number): Shape[] {
  const items = [...Object.keys(SCALARS), "CString", "FortranString", "record"];
  const pairs = items.flatMap((type) => FORMS.map((form) => ({ type, form })));
  const [order] = fc.sample(fc.shuffledSubarray(pairs, { minLength: pairs.length }), { seed, numRuns: 1 });
  const dice = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 5000 });
  const roll = (sides: number) => dice.pop()! % sides;

  // Nesting draws on small records, which keeps the messages small.
  const shapes: Shape[] = [];
  const add = (chosen: typeof pairs, nestable: Shape[]) => {
    const fields: Field[] = [];
    for (const [index, { type, form }] of chosen.entries()) {
      const name = `f${index}`;
      const dimensions = [...form].map((kind, level) => {
        const size = 1 + roll(3);
        if (kind !== "c") return { size, count: kind === "i" ? "" : undefined };
        const count = `${name}n${level}`;
        fields.push({ name: count, type: COUNT_TYPES[roll(6)], dimensions: [], limit: size });
        return { size, count };
      });
      const record = type === "record" ? nestable[roll(nestable.length)] : undefined;
      fields.push({ name, type: record?.name ?? type, record, length: 1 + roll(9), dimensions });
    }
    shapes.push({ name: `Rec${shapes.length}`, tag: 100 + shapes.length, fields });
  };
  const flat = order.filter(({ type }) => type !== "record");
  add(flat.slice(0, 2), []);
  add(flat.slice(2, 5), []);
  add([flat[5], { type: "record", form: FORMS[roll(4)] }], [...shapes]);
  const small = [...shapes];
  while (order.length > 0) add(order.splice(0, 5 + roll(15)), small);
  return shapes;
}

export function schemaText(shapes: Shape[]): string {
  const typeOf = ({ type, length, dimensions }: Field) =>
    dimensions.reduceRight(
      (item, { size, count }) =>
        count === undefined
          ? `FixedArray<${item}, ${size}>`
          : `CountedArray<${item}, ${size}${count && `, "${count}"`}>`,
      type.endsWith("String") ? `${type}<${length}>` : type,
    );
  const declare = ({ name, tag, fields }: Shape) =>
    `interface ${name} extends Message<${tag}> {\n${fields.map((field) => `  ${field.name}: ${typeOf(field)};\n`).join("")}}\n`;
  return shapes.map(declare).join("");
}

/** A value with plain arrays throughout. The default encoding's longs hold 32 bits. */
export function valueOf({ fields }: Shape, longBits: 32 | 64) {
  const counts = fields.filter((field) => field.limit).map(({ name, limit }) => [name, fc.nat(limit)]);
  return fc.record(Object.fromEntries(counts)).chain((chosen) => {
    const arbitrary = (field: Field) => {
      if (field.limit)
        return fc.constant(field.type.endsWith("Long") ? BigInt(chosen[field.name]) : chosen[field.name]);
      return field.dimensions.reduceRight(
        (item, { size, count }) => {
          const length = count ? chosen[count] : size;
          return fc.array(item, { minLength: count === "" ? 0 : length, maxLength: length });
        },
        itemOf(field, longBits),
      );
    };
    return fc.record(Object.fromEntries(fields.map((field) => [field.name, arbitrary(field)])), {
      noNullPrototype: true,
    });
  });
}

function itemOf({ type, record, length }: Field, longBits: 32 | 64) {
  if (record) return valueOf(record, longBits);
  if (type.endsWith("String"))
    // Fortran cannot tell a trailing blank from padding.
    return fc
      .string({ unit: fc.constantFrom(..."aZ9 '\\\t\né€"), maxLength: length })
      .filter((text) => Buffer.byteLength(text) <= length! && !text.endsWith(" "));
  const { array } = SCALARS[type];
  if (array.name.startsWith("Float")) {
    const number = array === Float32Array ? fc.float({ noNaN: true }) : fc.double({ noNaN: true });
    return type.endsWith("Complex")
      ? fc.record({ re: number, im: number }, { noNullPrototype: true })
      : number;
  }
  const bits = BigInt(type.endsWith("Long") ? longBits : 8 * array.BYTES_PER_ELEMENT);
  const min = array.name.includes("Uint") ? 0n : -(1n << (bits - 1n));
  const integer = fc.bigInt({ min, max: min + (1n << bits) - 1n });
  return type.endsWith("Long") ? integer : integer.map(Number);
}

export function typedArray(type: string, items) {
  return SCALARS[type].array.from(type.endsWith("Complex") ? items.flatMap(({ re, im }) => [re, im]) : items);
}

/** The value as the generated TypeScript holds it: innermost arrays of numbers are typed arrays. */
export function asTypeScript({ fields }: Shape, value) {
  const convert = (field: Field, part, depth: number) => {
    if (depth === 0) return field.record ? asTypeScript(field.record, part) : part;
    if (depth === 1 && field.type in SCALARS) return typedArray(field.type, part);
    return part.map((inner) => convert(field, inner, depth - 1));
  };
  return Object.fromEntries(
    fields.map((field) => [field.name, convert(field, value[field.name], field.dimensions.length)]),
  );
}
