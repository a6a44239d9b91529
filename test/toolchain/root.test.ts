import { chmodSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join, parse } from "node:path";
import { expect, test } from "vitest";
import { arch, compile, root, startMachine } from "../support/machine.js";
import { cli, projectRoot, pvmTs, scratchFolder, succeed } from "../support/process.js";

const lib = join(root, "lib", arch);
const example = (path) => join(projectRoot, "legacy-examples", path);

test("the tree has what scripts look for", () => {
  const expected = [
    ...["pvm3", "fpvm3", "pvmtev", "pvmproto"].map((name) => `include/${name}.h`),
    ...["pvm", "pvmd", "pvmgs", "pvmgetarch", "aimk", "debugger"].map((name) => `lib/${name}`),
    ...["pvm", "pvmd3", "libpvm3.a", "libgpvm3.a", "libfpvm3.a", "libpvm3.so", "libgpvm3.so"].map(
      (name) => `lib/${arch}/${name}`,
    ),
    ...[`bin/${arch}/pvmgs`, `conf/${arch}.def`, `conf/${arch}.m4`, "man/man3"],
  ];
  expect(expected.filter((path) => !existsSync(join(root, path)))).toEqual([]);
});

test.each(["libpvm3.so.3", "libgpvm3.so.3"])(
  "%s has stock's soname, and needs nothing foreign",
  async (name) => {
    const dynamic = await succeed("readelf", ["-d", join(lib, name)]);
    expect(dynamic).toContain(`soname: [${name}]`);
    for (const [, needed] of dynamic.matchAll(/Shared library: \[(.*)\]/g))
      expect(needed).toMatch(/^(libc\.|libpvm3\.|ld-)/);
  },
);

test("no name in the library can clash with a program's", async () => {
  const symbols = await succeed("nm", ["-Pg", "--defined-only", join(lib, "libpvm3.a")]);
  const [, ...exported] = symbols.trim().split("\n");
  expect(exported).toContainEqual(expect.stringMatching(/^pvm_send W/));
  // The last two are names that Debian's programs import.
  expect(exported.filter((line) => !/^(l?pvm\w*|gs_getgstid|i_dump) [VW] /i.test(line))).toEqual([]);
});

test.each(["-lfpvm3 -lgpvm3 -lpvm3", "-lpvm3 -lgpvm3 -lfpvm3", "-lfpvm3 -lpvm3 -lgpvm3"])(
  "a program linked with %s runs with no loader path",
  async (libraries) => {
    const machine = await startMachine();
    const flags = ["-std=legacy", "-w", `-I${root}/include`, `-L${lib}`, ...libraries.split(" ")];
    await succeed("gfortran", [example("collect/collect.f"), "-o", "collect", ...flags], {
      cwd: machine.dir,
    });
    expect(await succeed("ldd", [join(machine.dir, "collect")])).not.toContain("pvm");
    expect((await machine.run("./collect")).stdout).toContain("answer is right");
  },
);

test("after pvm-ts env, a shell has pkg-config flags and the console", async () => {
  const machine = await startMachine();
  const script = `eval "$("$0" "$1" env)" && cc "$2" -o treesort $(pkg-config --cflags --libs pvm3) && ./treesort && command -v pvm`;
  const { stdout } = await machine.run("sh", [
    "-c",
    script,
    process.execPath,
    cli,
    example("treesort/treesort.c"),
  ]);
  expect(stdout).toContain(`answer is right\n${root}/lib/pvm\n`);
});

test("the wrappers serve a makefile as its compilers, compiling and linking apart", async () => {
  const machine = await startMachine();
  const rules = "csum: csum.o\n\t$(CC) -o $@ $^\nfadder: fadder.o\n\t$(FC) -o $@ $^ -lfpvm3 -lpvm3\n";
  writeFileSync(join(machine.dir, "Makefile"), `VPATH = ${example("sum")}\n${rules}`);
  const made = await machine.run("make", ["csum", "fadder", `CC=${cli} cc`, `FC=${cli} f77`]);
  expect(made.status, made.stderr).toBe(0);
  expect((await machine.run("./csum", ["fadder"])).stdout).toContain("answer is right");
});

test("an installed copy works on its own, even when moved, and an update keeps the user's programs", async () => {
  const folder = scratchFolder();
  const [first, moved] = [join(folder, "pvm3"), join(folder, "moved pvm3")];
  expect((await pvmTs(["root", "--install", first])).stdout).toBe(`${first}\n`);
  await succeed("cp", [example("heat/heatts.ts"), join(first, "bin", arch)]);
  expect((await pvmTs(["root", "--install", first])).status).toBe(0);
  await succeed("mv", [first, moved]);
  expect(await succeed("find", [moved, "-type", "l", "-lname", "/*"])).toBe("");

  for (const source of ["heat.f", "heatf.f", "heatc.c"])
    await compile(example(`heat/${source}`), join(moved, "bin", arch, parse(source).name));
  const script = `echo quit | "$0/lib/pvm" && "$0/bin/${arch}/heat" 10; echo halt | "$0/lib/pvm"`;
  const env = { PATH: process.env.PATH, HOME: folder, PVM_TMP: folder };
  expect(await succeed("sh", ["-c", script, moved], { env })).toContain("answer is right");
});

test("--install leaves a folder of other things alone", async () => {
  const folder = scratchFolder();
  mkdirSync(join(folder, "thesis"));
  expect((await pvmTs(["root", "--install", folder])).stderr).toMatch(/is not empty/);
});

test("a cache that others can write to is refused", async () => {
  const cache = scratchFolder();
  chmodSync(cache, 0o777);
  const { status, stderr } = await pvmTs(["root"], { env: { ...process.env, PVM_TS_CACHE: cache } });
  expect(status).toBe(1);
  expect(stderr).toMatch(/others can write to it/);
});
