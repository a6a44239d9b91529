import { readdirSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { arch, root, startMachine } from "../support/machine.js";
import { cli, pvmTs, scratchFolder, succeed } from "../support/process.js";

const source = (name) => join(import.meta.dirname, "programs", name);
const lines = (text) =>
  text
    .trim()
    .split("\n")
    .map((line) => line.trim().split(/\s+/).join(" "));

let machine;
beforeAll(async () => {
  machine = await startMachine();
  await machine.build(source("peer.c"));
});
afterAll(() => machine?.stop());

function f77(FC, args, cwd) {
  return succeed(process.execPath, [cli, "f77", ...args], { cwd, env: { ...process.env, FC } });
}

async function buildAndRun(compiler, name, flags) {
  const folder = scratchFolder();
  await f77(compiler, [...flags, source(name), "-o", "program"], folder);
  return machine.run(join(folder, "program"));
}

const EXPECTED = [
  "parent -23",
  "spawn 2 9",
  "localhost 1 1 1000 1",
  "text 44 2 0 -4 0 4294966",
  "reals 1.00 -3.00 4.50 3.00 -5.00 .20",
  "precv 12 2 0 -4 99",
  "in place -7.00 -7.50",
  "gather 2 -7 1 -1 2 -2",
  "sum 5 -10",
  "larger 1.00 -1.00",
  "direct 7 -17 0",
];

/** Compilers differ over the zero before a decimal point. */
const results = ({ stdout }) => lines(stdout.replaceAll(" 0.", " ."));

test.each(
  [
    ["gfortran"],
    ["gfortran", "-fsecond-underscore"],
    ["gfortran", "-fno-underscoring"],
    ["gfortran", "-fdefault-integer-8"],
    ["gfortran", "-fdefault-real-8"],
    ["gfortran", "-fdefault-integer-8", "-fdefault-real-8"],
    ["flang-new-19"],
    ["flang-new-19", "-fno-underscoring"],
    ["flang-new-19", "-fdefault-integer-8", "-fdefault-real-8"],
    ["f2c"],
  ].map((words) => [words.join(" "), words]),
)("%s exchanges every default type with C", async (_, [compiler, ...flags]) => {
  expect(results(await buildAndRun(compiler, "profile.f", flags))).toEqual(EXPECTED);
});

test("a link line without the flags still gets the objects' profile", async () => {
  const folder = scratchFolder();
  await f77("gfortran", ["-c", "-fdefault-integer-8", source("profile.f")], folder);
  await f77("gfortran", ["profile.o", "-lfpvm3", "-lpvm3"], folder);
  expect(results(await machine.run(join(folder, "a.out")))).toEqual(EXPECTED);
});

test("a value too wide for its type code is refused, and fits the 8-byte code", async () => {
  const { stdout, stderr } = await buildAndRun("gfortran", "too-wide.f", [
    "-fdefault-integer-8",
    "-fdefault-real-8",
  ]);
  expect(lines(stdout)).toEqual(["-4 -4 -2 4294967301 T -4"]);
  expect(stderr).toMatch(/pvmfpack.*Value too large/);
});

test("a size of real that no profile has is refused", async () => {
  const { status, stderr } = await pvmTs(["f77", "-fdefault-real-16", source("profile.f")]);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/-fdefault-real-16 gives reals a size/)]);
});

test("the upper-case profile links with upper-case callers", async () => {
  const cwd = scratchFolder();
  await pvmTs(["generate", "--profile", "upper-case", "--out", cwd]);
  const wrappers = readdirSync(cwd).filter((name) => name.endsWith(".c"));
  await succeed("gcc", ["-I.", source("upper-case.c"), ...wrappers, join(root, "lib", arch, "libpvm3.a")], {
    cwd,
  });
  expect(await machine.run(join(cwd, "a.out"))).toMatchObject({ status: 0, stdout: "1 5\n" });
});

test.each([
  ["gfortran", []],
  ["gfortran", ["-fdefault-integer-8", "-fdefault-real-8"]],
  ["flang-new-19", []],
])("`use pvm3` works with %s %j", async (compiler, flags) => {
  expect((await buildAndRun(compiler, "module.f90", flags)).stdout).toBe(" 7 3.0 4.0 ab 0\n");
});

test.each(["gfortran", "flang-new-19"])("`use pvm3` lets %s catch a missing argument", async (compiler) => {
  await expect(f77(compiler, ["-c", source("module-mistake.f90")], scratchFolder())).rejects.toThrow(
    /argument .info/,
  );
});
