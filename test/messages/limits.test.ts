import { join } from "node:path";
import { expect, test } from "vitest";
import { startMachine } from "../support/machine.js";
import { buildWithSchema, generate, programs, runTask } from "./support.js";

const SCHEMA = `
  interface Small extends Message<1> { n: Int; x: CountedArray<Int, 3, "n">; text: CString<4> }
  interface Label extends Message<2> { text: FortranString<4> }
  interface Numbers extends Message<3> {
    s: Short; l: Long; d: Double; z: Complex; v: CountedArray<Complex, 2>; m: Matrix<Int, 1, 1>;
  }`;

const [OK, BAD_PARAM, OVERFLOW, BAD_MSG, NOT_IMPL] = [0, -2, -4, -12, -24];

// Every program unpacks a full message; counts of 4, -1 and 2^31 - 1; strings too long, of size 0 and with no NUL.
const UNPACKED = [OK, OVERFLOW, OVERFLOW, OVERFLOW, OVERFLOW, OVERFLOW, BAD_MSG];

test.each([
  ["C", "limits.c", [OVERFLOW, OVERFLOW]],
  ["Fortran 77", "limits77.f", [OVERFLOW, OVERFLOW, OVERFLOW, BAD_PARAM, NOT_IMPL]],
  ["Fortran 90", "limits90.f90", [OVERFLOW]],
] as const)("%s gives an error for what does not fit", async (language, source, others) => {
  const machine = await startMachine();
  const program = await buildWithSchema(machine, generate(SCHEMA), language, join(programs, source));
  const stdout = [...UNPACKED, ...others].map((code) => `${code}\n`).join("");
  expect(await machine.run(program)).toMatchObject({ status: 0, stdout, stderr: "" });
});

test("TypeScript names the field that does not fit", async () => {
  const output = await runTask(
    await startMachine(),
    "limits.ts",
    join(generate(SCHEMA), "messages.codec.ts"),
  );
  expect(output.trimEnd().split("\n")).toEqual([
    "PvmOk",
    ...Array(3).fill("PvmOverflow Small.x"),
    ...Array(2).fill("PvmOverflow Small.text"),
    "PvmBadMsg Small.text",

    "PvmOverflow Small.x",
    "PvmOverflow Small.text",
    "PvmBadParam Small.x",
    "PvmBadParam Small.x",
    "PvmBadParam Small.text",
    "PvmOverflow Label.text",
    "PvmOk",
    "PvmOverflow Numbers.s",
    "PvmOverflow Numbers.s",
    ...["l", "d", "z", "v", "v", "m"].map((field) => `PvmBadParam Numbers.${field}`),
  ]);
});
