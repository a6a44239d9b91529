import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { projectRoot, run, scratchFolder, succeed } from "../../support/process.js";

const runs = process.env.FUZZ_RUNS ?? "100000";
const native = join(projectRoot, "src/native");
const flags = ["-std=gnu11", "-g", "-O1", "-D_GNU_SOURCE", `-I${projectRoot}/include`, `-I${native}`];
// GCC defines this macro by itself; it stops the library from reusing freed messages.
const checks = ["-fno-sanitize-recover=all", "-D__SANITIZE_ADDRESS__"];
const sanitize = (fuzzer) => [`-fsanitize=${fuzzer},address,undefined`, ...checks];

function words(...values) {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, index) => bytes.writeInt32BE(value, 4 * index));
  return bytes;
}

const XDR = 0x10000000;
const name = words(4, 0x61626300);
const packet = (source, flags, ...body) => {
  const content = Buffer.concat([flags & 1 ? words(XDR, 7, 0, 0, 0, 0, 0, 0) : words(), ...body]);
  return Buffer.concat([words(0x40001, source, content.length, flags << 24), content]);
};

/** Well-formed inputs, in parts, for the fuzzer to start from. */
const seeds = {
  frames: [
    [Buffer.of(5), packet(2, 3, name)],
    [Buffer.of(0), packet(2, 1, Buffer.from("abcde")), packet(3, 3), packet(2, 0), packet(2, 2, name)],
    [Buffer.of(200), packet(2, 3, Buffer.alloc(9000))],
  ],
  replies: [
    [words(1, 0x40000), name, name, words(1000, 1)],
    [words(0, 0x40001, 0, 0x40000, 4), name, words(99)],
    [words(0, 1), name, words(2, 0, 0x40001, 2, 1, 0x40001, 2)],
  ],
  embedded: [[Buffer.of(0), words(7, 0, 5, 0, XDR, 0, 1, 2, 0, 3, 0x61626300), name]],
  formats: [[Buffer.from("%3.2hd %s %2lx")], [Buffer.from("%+ %*.*ulf %4c")]],
};

const objects = [];
let folder;
beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), "pvm-test-"));
  const sources = readdirSync(native, { recursive: true, encoding: "utf8" }).filter(
    (file) => file.endsWith(".c") && !file.startsWith("fortran"),
  );
  for (const source of sources) {
    const object = join(folder, `${objects.length}.o`);
    await succeed("clang", [
      ...flags,
      ...sanitize("fuzzer-no-link"),
      "-c",
      join(native, source),
      "-o",
      object,
    ]);
    objects.push(object);
  }
}, 600_000);
afterAll(() => rmSync(folder, { recursive: true, force: true }));

test.each(Object.keys(seeds))(
  "libFuzzer finds no fault in %s",
  async (target) => {
    const program = join(folder, target);
    const source = join(import.meta.dirname, `fuzz/${target}.c`);
    const link = [...sanitize("fuzzer"), "-Wl,--wrap=realloc"];
    await succeed("clang", [...flags, ...link, source, ...objects, "-o", program]);
    const corpus = scratchFolder();
    seeds[target].forEach((parts, index) => writeFileSync(join(corpus, `${index}`), Buffer.concat(parts)));

    const options = ["-seed=1", `-runs=${runs}`, "-len_control=20", "-verbosity=0", "-print_final_stats=1"];
    const { status, stderr } = await run(program, [...options, corpus], { cwd: folder, timeout: 600_000 });
    expect(status, stderr).toBe(0);
    expect(stderr).toContain(`number_of_executed_units: ${runs}`);
  },
  600_000,
);
