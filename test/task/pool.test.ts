import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { inflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { projectRoot, pvmTs, scratchFolder } from "../support/process.js";
import { firstInt, ints, program, pvmError, startTaskMachine } from "./support.js";

const intType = (tag) => ({ tag, pack: (packer, value) => packer.pack(ints(value)), unpack: firstInt });
const protocol = { work: intType(1), result: intType(2) };

async function startSquarers() {
  const machine = await startTaskMachine();
  await machine.build(program("squarer.c"));
  const pvm = await machine.join();
  return { pvm, spawn: (count, ...args) => pvm.spawn("squarer", { count, args }) };
}

test("the item of a worker that dies goes to another", async () => {
  const { pvm, spawn } = await startSquarers();
  const [[fragile], sturdy] = [await spawn(1, "0"), await spawn(2)];
  const pool = pvm.pool([fragile, ...sturdy], { ...protocol, stopTag: 3 });
  const numbers = [...Array(500).keys()];
  expect(await pool.map(numbers)).toEqual(numbers.map((number) => number * number));
  expect(pool.workers).toEqual(sturdy);
  await pool.close();
  await Promise.all(sturdy.map((tid) => pvm.exited(tid)));
});

test("an item that kills every worker fails alone", async () => {
  const { pvm, spawn } = await startSquarers();
  await using pool = pvm.pool(await spawn(3, "13"), { ...protocol, attempts: 2 });
  await expect(pool.run(13)).rejects.toEqual(pvmError("PvmNoTask", "2 workers"));
  expect([await pool.run(4), pool.workers.length]).toEqual([16, 1]);
  await expect(pool.run(13)).rejects.toEqual(pvmError("PvmNoTask", "no worker left"));
  pool.add(...(await spawn(1)));
  expect(await pool.run(13)).toBe(169);
});

test("closing rejects what is unfinished, and ends the workers", async () => {
  const { pvm } = await startSquarers();
  const [silent] = await pvm.spawn("/bin/sleep", { args: ["100"] });
  const pool = pvm.pool([silent], protocol);
  const outcomes = Promise.allSettled([pool.run(1), pool.run(2)]);
  await pool.close();
  for (const { reason } of await outcomes) expect(reason).toEqual(pvmError("PvmNoTask", "closed"));
  await pvm.exited(silent);
});

test("the Mandelbrot example draws every row though a worker is killed", async () => {
  const sources = ["main.ts", "c-worker.c", "fortran-worker.f", "ts-worker.ts"];
  // A copy, where the scripts that import one another have no package.json above them.
  const cwd = scratchFolder();
  cpSync(join(projectRoot, "examples/mandelbrot"), cwd, { recursive: true });
  const file = join(cwd, "set.png");
  expect(await pvmTs(["run", ...sources, "--", file, "200"], { cwd })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("200 x 160, with 3 of 4 workers left"),
  });

  const png = readFileSync(file);
  expect([png.toString("latin1", 1, 4), png.readUInt32BE(16), png.readUInt32BE(20)]).toEqual([
    "PNG",
    200,
    160,
  ]);
  const pixels = inflateSync(png.subarray(41, 41 + png.readUInt32BE(33)));
  const row = (y) => pixels.subarray(601 * y + 1, 601 * (y + 1));
  // Rows from different workers mirror one another about the real axis.
  for (let y = 1; y < 80; y++) expect(row(y), `row ${y}`).toEqual(row(160 - y));
  let inside = 0;
  for (let y = 0; y < 160; y++) for (let blue = 2; blue < 600; blue += 3) if (row(y)[blue] === 0) inside++;
  // The set's area is about 1.507.
  expect(inside * (3 / 200) ** 2).toBeCloseTo(1.507, 1);
});
