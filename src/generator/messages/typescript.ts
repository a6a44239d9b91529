import { blockComment } from "./comments.js";
import {
  callsFor,
  guarded,
  limitOn,
  product,
  type Dimension,
  type Field,
  type Item,
  type RecordType,
  type Schema,
} from "./model.js";
import { scalars } from "./scalars.js";

const HELPERS = [
  "integer",
  "real",
  "complex",
  "numbers",
  "items",
  "count",
  "fitted",
  "unpackText",
  "join",
  "repeat",
];

/** The view for templates/messages/codec.ts.hbs. */
export function typescriptView(schema: Schema): object {
  const records = schema.records.map((record) => {
    const fields = record.fields.filter((field) => !field.implied);
    return {
      name: record.name,
      doc: blockComment(record.doc, "/**"),
      tag: record.tag?.toString(),
      members: fields.flatMap((field) => [
        ...blockComment(field.doc, "/**"),
        `${field.name}: ${typeOf(field)};`,
      ]),
      pack: fields.flatMap((field) => new FieldCode(record, field).pack()),
      unpack: fields.flatMap((field) => new FieldCode(record, field).unpack()),
    };
  });
  const code = records.flatMap(({ pack, unpack }) => [...pack, ...unpack]).join("\n");
  const mentions = (name: string): boolean => new RegExp(`(?<![.\\w])${name}[()]`).test(code);
  const needsError = ["integer", "real", "complex", "numbers", "items", "count", "fitted"].some(mentions);
  return {
    records,
    uses: Object.fromEntries(HELPERS.map((name) => [name, mentions(name)])),
    imports: [
      ...["fromFortranString", "toFortranString"].filter(mentions),
      ...(needsError ? ["PvmError"] : []),
    ],
  };
}

function typeOf({ item, dimensions }: Field): string {
  if (item.kind !== "scalar")
    return (item.kind === "record" ? item.record.name : "string") + "[]".repeat(dimensions.length);
  return dimensions.length === 0
    ? item.scalar.typescript
    : item.scalar.typedArray + "[]".repeat(dimensions.length - 1);
}

/** Writes the statements that move one field. */
class FieldCode {
  private readonly item: Item;
  /** The field's name, as errors quote it. */
  private readonly label: string;
  /** How many inner dimensions one pack call covers. */
  private readonly runDepth: number;

  constructor(
    private readonly record: RecordType,
    private readonly field: Field,
  ) {
    const { item } = field;
    this.item = item;
    this.label = JSON.stringify(`${record.name}.${field.name}`);
    // Only bytes are padded, so other numbers can go column by column and give the same message.
    const isUnpadded = item.kind === "scalar" && item.scalar !== scalars.Byte;
    this.runDepth = Math.min(callsFor(field).run.length, isUnpadded ? 1 : 2);
  }

  pack(): string[] {
    const { name, dimensions } = this.field;
    const parts = this.item.kind === "scalar" && dimensions.length === 1 ? this.item.scalar.parts : 1;
    const length = `value.${name}?.length${parts === 1 ? "" : ` / ${parts}`}`;
    return [
      ...this.impliedCount(length, (count) => [`packer.pack(Int32Array.of(${count}));`]),
      ...guarded("pack", this.packLoops(`value.${name}`, dimensions), this.countCheck()),
    ];
  }

  unpack(): string[] {
    const { name, dimensions } = this.field;
    return [
      ...this.impliedCount("unpacker.unpack(Int32Array, 1)[0]", () => []),
      ...guarded("unpack", [`value.${name} = ${this.unpackLoops(dimensions)};`], this.countCheck()),
    ];
  }

  /** Names and checks the count of an array that has no count field. */
  private impliedCount(source: string, use: (name: string) => string[]): string[] {
    const [outer] = this.field.dimensions;
    if (!outer?.count?.implied) return [];
    const { name } = outer.count;
    return [`const ${name} = count(${source}, ${outer.size}, ${this.label});`, ...use(name)];
  }

  private countCheck(): string[] {
    const limit = limitOn(this.field, this.record);
    if (!limit) return [];
    return [`count(${this.countOf(this.field)}, ${limit.size}, "${this.record.name}.${limit.array.name}");`];
  }

  private packLoops(value: string, dimensions: readonly Dimension[]): string[] {
    if (dimensions.length > this.runDepth) {
      const each = dimensions.length === 2 ? "column" : "item";
      const body = this.packLoops(each, dimensions.slice(1)).map((line) => `  ${line}`);
      return [`for (const ${each} of ${this.items(value, dimensions[0])})`, ...body];
    }
    if (this.item.kind === "record") return [`${this.item.record.name}.pack(packer, ${value});`];
    return [`packer.pack(${this.packable(value, dimensions)});`];
  }

  /** The argument of one pack call. */
  private packable(value: string, run: readonly Dimension[]): string {
    const { item, label } = this;
    if (item.kind === "scalar" && run.length === 0) {
      const { typedArray, parts } = item.scalar;
      const helper = parts === 2 ? "complex" : typedArray.startsWith("Float") ? "real" : "integer";
      return `${helper}(${typedArray}, ${value}, ${label})`;
    }
    if (item.kind === "scalar" && run.length === 1)
      return `numbers(${item.scalar.typedArray}, ${value}, ${this.size(run, item.scalar.parts)}, ${label})`;
    if (run.length === 0 && "length" in item) {
      if (item.kind === "cString") return `fitted(${value}, ${item.length}, ${label}, "C")`;
      return `toFortranString(fitted(${value}, ${item.length}, ${label}, "Fortran"), ${item.length})`;
    }
    const each = run.length === 2 ? "column" : "text";
    return `join(${this.items(value, run[0])}.map((${each}) => ${this.packable(each, run.slice(1))}))`;
  }

  private unpackLoops(dimensions: readonly Dimension[]): string {
    if (dimensions.length > this.runDepth)
      return `repeat(${this.size([dimensions[0]], 1)}, () => ${this.unpackLoops(dimensions.slice(1))})`;
    const { item } = this;
    const call = (type: string, factor: number): string =>
      `unpacker.unpack(${type}, ${this.size(dimensions, factor)})`;
    switch (item.kind) {
      case "record":
        return `${item.record.name}.unpack(unpacker)`;
      case "cString":
        return `unpackText(unpacker, ${item.length}, ${this.label})`;
      case "fortranString":
        return splitStrings(call("Uint8Array", item.length), item.length, dimensions);
      case "scalar": {
        const run = call(item.scalar.typedArray, item.scalar.parts);
        if (dimensions.length === 0) return item.scalar.parts === 2 ? `toComplex(${run})` : `${run}[0]`;
        return dimensions.length === 1 ? run : `split(${run}, ${dimensions[1].size})`;
      }
    }
  }

  private items(value: string, dimension: Dimension): string {
    return `items(${value}, ${this.size([dimension], 1)}, ${this.label})`;
  }

  private size(dimensions: readonly Dimension[], factor: number): string {
    return product(dimensions, factor, (count) => this.countOf(count));
  }

  private countOf({ name, item, implied }: Field): string {
    if (implied) return name;
    return item.kind === "scalar" && item.scalar.typescript === "bigint"
      ? `Number(value.${name})`
      : `value.${name}`;
  }
}

function splitStrings(bytes: string, length: number, run: readonly Dimension[]): string {
  if (run.length === 0) return `fromFortranString(${bytes})`;
  if (run.length === 1) return `split(${bytes}, ${length}).map(fromFortranString)`;
  return `split(${bytes}, ${length * run[1].size}).map((column) => ${splitStrings("column", length, run.slice(1))})`;
}
