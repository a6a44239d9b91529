import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { arch, compile, root, startMachine } from "../support/machine.js";
import { run, scratchFolder, succeed } from "../support/process.js";

const source = (name) => join(import.meta.dirname, "programs", name);
const words = (text) => text.trim().split(/\s+/).join(" ");

let machine, bugs;
beforeAll(async () => {
  machine = await startMachine();
  bugs = await machine.build(source("stock-bugs.f"));
});
afterAll(() => machine?.stop());

test.each([
  ["pvmffreecontext frees the context, and does not enter it", "freecontext", "0 0 -32"],
  ["pvmfgetmboxinfo cycles", "getmboxinfo", "job.a 2 2 1 0 job.b 2 1 0 0 job.a 2 2 1 0 other 1 1 0 0"],
  ["pvmftasks describes an empty list", "tasks", "0 0 T 0"],
  ["INTEGER8 keeps its sign, or overflows aloud", "integer8", "-4 -1 5000000000 0"],
  ["pvmfpsend and pvmfprecv take STRING", "psend", "0 hello... 5 0"],
  ["pvmfprecv decodes", "precv", "1 -2 8 0"],
  ["collectives find the group's name after CHARACTER data", "collectives", "ab 0 0 0"],
  ["pvmfrecv refuses a tag below -1", "recv", "-2"],
  ["a failed pvmfhostsync leaves its outputs alone", "hostsync", "7 7 7 7 -6"],
  ["the subroutines that stock dropped work", "dropped", "1 0 T 0 42 4 3 4 5 6 7 0"],
  ["names lose their blanks, end at a NUL and have limits", "names", "1 1 -2 -2"],
])("%s", async (_, which, expected) => {
  const { status, stdout } = await machine.run(bugs, [which]);
  expect([status, words(stdout)]).toEqual([0, expected]);
});

test("pvmfstartpvmd passes on any number of words", async () => {
  const folder = scratchFolder();
  mkdirSync(join(folder, "lib"));
  writeFileSync(join(folder, "lib/pvmd"), '#!/bin/sh\nprintf "%s\\n" "$@" >"$PVM_ROOT/args"\n', {
    mode: 0o755,
  });
  const program = await compile(source("many-words.f"), join(folder, "many-words"));
  const { status } = await run(program, [], { env: { PVM_ROOT: folder, PVM_TMP: folder } });
  expect(status).toBe(0);
  const expected = Array.from({ length: 100 }, (_, index) => `w${String(index + 1).padStart(3, "0")}\n`);
  expect(readFileSync(join(folder, "args"), "utf8")).toBe(expected.join(""));
});

test("pvmfexit survives a missing argument, and a program's own stand-in wins", async () => {
  const { status, stdout } = await machine.run(await machine.build(source("no-info.f")));
  expect([status, words(stdout)]).toEqual([0, "77 T"]);
});

test("libfpvm3.a has every subroutine of stock's", async () => {
  const subroutines = async (archive) =>
    (await succeed("nm", ["--defined-only", archive])).match(/(?<= [TW] )pvm\w+_$/gm);
  const stock = await subroutines(await succeed("gcc", ["-print-file-name=libfpvm3.a"]).then(words));
  expect(stock).toHaveLength(63 + 4);
  expect(await subroutines(join(root, "lib", arch, "libfpvm3.a"))).toEqual(expect.arrayContaining(stock));
});
