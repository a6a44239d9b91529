import { capitalised, stacked } from "../layout.js";
import type { Api, Body, Parameter, TypeTerm } from "../model.js";
import type { Output } from "../outputs.js";
import { render } from "../render.js";

/** The TypeScript codec of every declared request, for both ends. */
export function codecs({ records, requests }: Api): Output[] {
  return [
    render("src/wire/generated/records.ts", "records.ts", {
      records: records.map(({ name, doc, fields }) => ({
        name,
        doc,
        ...bodyView({ fields, orError: false }, "  "),
      })),
    }),
    render("src/wire/generated/requests.ts", "requests.ts", {
      recordNames: records.map(({ name }) => name).join(", "),
      requests: requests.map(({ name, doc, tag, request, reply }) => ({
        name,
        doc,
        tag,
        bodies: Object.entries(reply ? { Request: request, Reply: reply } : { Request: request }).map(
          ([role, body]) => ({
            role,
            type: capitalised(name) + role,
            ...bodyView(body, "      ", "records."),
          }),
        ),
      })),
    }),
  ];
}

const READ_INT = "from.int()";

/** One field: its TypeScript type unless the codec fills it in, and the code that writes and reads it. */
interface FieldCodec {
  type?: string;
  pack: string;
  unpack: string;
}

function itemCodec({ name }: TypeTerm, value: string, scope: string, int = READ_INT): Required<FieldCodec> {
  if (name === "number") return { type: name, pack: `into.int(${value});`, unpack: int };
  if (name === "string") return { type: name, pack: `into.string(${value});`, unpack: "from.string()" };
  return { type: name, pack: `${scope}pack${name}(into, ${value});`, unpack: `${scope}unpack${name}(from)` };
}

/** `int` is the expression for the field's first integer. */
function fieldCodec(
  { name, type }: Parameter,
  siblings: Parameter[],
  scope: string,
  int: string,
): FieldCodec {
  const value = `value.${name}`;
  if (type.name === "Zero") return { pack: "into.int(0);", unpack: int === READ_INT ? `${int};` : "" };
  if (type.name === "CountOf")
    return { pack: `into.int(value.${type.args[0].name}.length);`, unpack: `const ${name} = ${int};` };
  if (type.name !== "Array" && type.name !== "Rest") return itemCodec(type, value, scope, int);

  const item = itemCodec(type.args[0], "item", scope);
  const items = { type: `${item.type}[]`, pack: `for (const item of ${value}) ${item.pack}` };
  if (type.name === "Rest") return { ...items, unpack: `readRest(from, () => ${item.unpack})` };
  const count = siblings.find((other) => other.type.name === "CountOf" && other.type.args[0].name === name);
  const unpack = `readCounted(${count?.name ?? int}, () => ${item.unpack})`;
  return { ...items, unpack, pack: count ? items.pack : `into.int(${value}.length);\n${items.pack}` };
}

function bodyView({ fields, orError }: Body, indent: string, scope = ""): object {
  // A body that may be an error has had its first integer read, to tell.
  const codecs = fields.map((field, index) => ({
    name: field.name,
    ...fieldCodec(field, fields, scope, orError && index === 0 ? "first" : READ_INT),
  }));
  const visible = codecs.filter(({ type }) => type);
  const indented = (lines: string[]): string => lines.filter(Boolean).join("\n").replace(/^/gm, indent);
  const reads = codecs.map(({ name, type, unpack }) => (type ? `const ${name} = ${unpack};` : unpack));
  return {
    orError,
    fields: visible,
    pack: indented(codecs.map(({ pack }) => pack)),
    unpack: indented([
      ...reads,
      stacked(
        "return {",
        visible.map(({ name }) => name),
        "};",
      ),
    ]),
  };
}
