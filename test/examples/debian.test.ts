import { readdirSync, rmSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { unpackDebianExamples } from "../support/debian-examples.js";
import { arch, root, startMachine } from "../support/machine.js";
import { pvmTs, succeed } from "../support/process.js";

const toeplitz = /1-Norm is +5050 *\n[^]*column 1 is +9\.33262\d*e\+157/gi;

test.each([
  ["hello.c hello_other.c", "", new RegExp(`^from t[0-9a-f]+: hello, world from ${hostname()}`, "gm"), 1],
  ["master1.c slave1.c", "", /^I got ([123]00\.0+) from [012]; \(expecting \1\)/gm, 3],
  ["master1.f fslave1=slave1.f", "", /I got +([123]00\.0+) from +[012] \(expected +\1 /g, 3],
  ["gexample.c", "100 7\n", toeplitz, 1],
  ["fgexample=gexample.f", "", toeplitz, 1],
])("pvm-ts run %s", async (line, input, result, times) => {
  const cwd = join(await unpackDebianExamples(), "examples");
  const { stdout, stderr } = await pvmTs(["run", ...line.split(" ")], { cwd, input });
  expect(stdout.match(result), stdout + stderr).toHaveLength(times);
});

test("Debian's Makefile.aimk builds its examples with our aimk, on our library", async () => {
  const machine = await startMachine();
  await unpackDebianExamples(machine.dir);
  const aimk = (folder, ...targets) =>
    succeed(join(root, "lib/aimk"), targets, { cwd: join(machine.dir, folder) });
  for (const folder of ["examples", "gexamples"]) {
    // Debian's archives hold what its own build left.
    rmSync(join(machine.dir, folder, arch), { recursive: true, force: true });
    await aimk(folder, "all");
  }

  const bin = join(machine.dir, "bin", arch);
  expect(readdirSync(bin)).toEqual(
    expect.arrayContaining(["hello", "fmaster1", "mhf_server", "trsg", "frsg"]),
  );
  expect(await succeed("ldd", [join(bin, "fmaster1")])).not.toContain("libpvm3");
  await succeed("cp", [join(bin, "fslave1"), machine.dir]);
  expect((await machine.run(join(bin, "fmaster1"))).stdout.match(/I got/g)).toHaveLength(3);
}, 300_000);
