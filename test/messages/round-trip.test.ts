import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Packer } from "../../src/wire/packer.js";
import { Encoding } from "../../src/wire/protocol.js";
import { startMachine } from "../support/machine.js";
import {
  asTypeScript,
  randomSchema,
  SCALARS,
  schemaText,
  typedArray,
  valueOf,
  type Field,
  type Shape,
} from "./random-schema.js";
import { cRelay, fortranRelay, leavesOf, type Sample } from "./relays.js";
import { buildWithSchema, generate, runTask } from "./support.js";

const seeds = (process.env.SCHEMA_SEEDS ?? "1 2").split(" ").map(Number);

function padded(text: string, length: number): Buffer {
  const bytes = Buffer.alloc(length, " ");
  bytes.write(text);
  return bytes;
}

/** The calls that a person would write, following docs/messages.md. */
function packByHand(packer: Packer, { fields }: Shape, value): Packer {
  const packItems = ({ type, record, length }: Field, items) => {
    if (record) for (const item of items) packByHand(packer, record, item);
    else if (type === "CString") for (const item of items) packer.string(item);
    else if (type === "FortranString")
      packer.bytes(Buffer.concat(items.map((text) => padded(text, length!))));
    else packer.array(typedArray(type, items));
  };
  for (const field of fields) {
    const [outer, inner] = field.dimensions;
    const part = value[field.name];
    if (outer?.count === "") packer.int(part.length);
    const calls = inner?.count ? part : [[part].flat(2)];
    for (const items of calls) packItems(field, items);
  }
  return packer;
}

/** A status of zero, then every number and string as the language holds it. */
function expectedReport({ shape, value }: Sample, language: "C" | "Fortran"): string {
  const packer = new Packer(Encoding.raw).int(0);
  for (const { field, value: item } of leavesOf(shape, value)) {
    if (field.type in SCALARS) packer.array(typedArray(field.type, [item]));
    else if (field.type === "CString" && language === "C") packer.bytes(Buffer.from(`${item}\0`));
    else packer.bytes(padded(item as string, field.length!));
  }
  return packer.finish().toString("hex");
}

test.each(seeds)(
  "random messages go round C, Fortran 77, Fortran 90 and TypeScript (seed %i)",
  async (seed) => {
    const shapes = randomSchema(seed);
    const samples = shapes.flatMap((shape) =>
      [false, true].flatMap((raw) =>
        fc
          .sample(valueOf(shape, raw ? 64 : 32), { seed: 2 * seed + Number(raw), numRuns: 1 })
          .map((value) => ({ shape, value, raw })),
      ),
    );
    const dir = generate(schemaText(shapes), {
      "relay-c.c": cRelay(samples),
      "relay-77.f90": fortranRelay(samples, 77),
      "relay-90.f90": fortranRelay(samples, 90),
    });
    const machine = await startMachine();
    await Promise.all([
      buildWithSchema(machine, dir, "C", join(dir, "relay-c.c")),
      buildWithSchema(machine, dir, "Fortran 77", join(dir, "relay-77.f90")),
      buildWithSchema(machine, dir, "Fortran 90", join(dir, "relay-90.f90")),
    ]);

    const sent = samples.map(({ shape, value, raw }) => ({
      name: shape.name,
      value: asTypeScript(shape, value),
      raw,
    }));
    writeFileSync(join(dir, "samples"), serialize(sent));
    await runTask(
      machine,
      "ring.ts",
      ...["messages.codec.ts", "samples", "results"].map((name) => join(dir, name)),
    );

    const results = deserialize(readFileSync(join(dir, "results")));
    for (const [index, sample] of samples.entries()) {
      const packer = new Packer(sample.raw ? Encoding.raw : Encoding.xdr);
      const body = packByHand(packer, sample.shape, sample.value).finish().toString("hex");
      const inFortran = expectedReport(sample, "Fortran");
      expect(results[index], `${sample.raw ? "raw" : "default"} ${schemaText([sample.shape])}`).toEqual({
        bodies: [body, body, body, body],
        reports: [expectedReport(sample, "C"), inFortran, inFortran],
        value: sent[index].value,
      });
    }
  },
);
