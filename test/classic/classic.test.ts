import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { projectRoot, pvmTs, scratchFolder } from "../support/process.js";

const program = (name) => join(import.meta.dirname, "programs", name);

test("every kind of parameter crosses to C and back", async () => {
  const { status, stdout, stderr } = await pvmTs(["run", program("tour.ts"), program("partner.c")]);
  expect([status, stderr]).toEqual([0, expect.stringContaining("partner done")]);
  expect(JSON.parse(stdout)).toEqual({
    packed: [1, 3, 0.5, "-1099511627776", "héllo", 7, 8, 9],
    header: [1, true, 5],
    lists: [expect.any(String), true, true, true],
    mailbox: [["jobs", [0, 1]]],
    callbacks: [[20], 40, "function", 0],
    texts: ["A@@", "3.4.6"],
    shortRoot: "RangeError: the call needs 2 elements, but the Int32Array has 1",
    collectives: [14, 8, 14, 11, true],
    refused: [
      "RangeError: the call needs 4 elements, but the Float64Array has 3",
      "RangeError: the call needs 4 elements, but the Float32Array has 3",
      "TypeError: expected Float64Array, but got Int32Array",
      "RangeError: the call needs 1 strings, but has 0",
    ],
  });
});

test("a Fortran library's own PVM calls are made as the TypeScript task that loaded it", async () => {
  const cwd = scratchFolder();
  const example = (name) => join(projectRoot, "examples/classic", name);
  const built = await pvmTs(["f77", "-shared", "-fPIC", example("integrate.f"), "-o", "libintegrate.so"], {
    cwd,
  });
  expect(built).toMatchObject({ status: 0 });
  const result = await pvmTs(["run", example("pi.ts"), "--", "libintegrate.so"], { cwd });
  expect(result).toMatchObject({ status: 0, stdout: "pi is 3.141592654, from 3 tasks\n" });
});

test("the guide's program prints what it says", async () => {
  const [, code] = /```ts\n(.*?)```/s.exec(readFileSync(join(projectRoot, "docs/classic.md"), "utf8"));
  const file = join(scratchFolder(), "guide.ts");
  writeFileSync(file, code);
  expect(await pvmTs(["run", file])).toMatchObject({ status: 0, stdout: "24\n" });
});
