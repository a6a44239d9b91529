import { join } from "node:path";
import { expect, test } from "vitest";
import { arch, root, startMachine } from "../support/machine.js";
import { projectRoot, pvmTs, succeed } from "../support/process.js";

const examples = join(projectRoot, "legacy-examples");

test.each([
  ["hello", "hello.c greeter.c", /^\[t[0-9a-f]+\] greeting world$/m],
  ["sum", "csum.c cadder.c", /is 50005000$/m],
  ["sum", "csum.c fadder.f -- fadder", /is 50005000$/m],
  ["sum", "fsum.f fadder.f", /is 50005000$/m],
  ["treesort", "treesort.c", /sorted 100000 keys on 15 tasks/],
  ["collect", "collect.f", /add up to 338350$/m],
  ["heat", "heat.f heatf.f heatc.c heatts.ts", /2000 steps/],
])("in %s, pvm-ts run %s", async (folder, line, detail) => {
  const { status, stdout, stderr } = await pvmTs(["run", ...line.split(" ")], {
    cwd: join(examples, folder),
  });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout).toMatch(/: answer is right$/m);
  expect(stdout).toMatch(detail);
});

test("aimk builds them, and a daemon finds them on its default path", async () => {
  const machine = await startMachine({ env: { PVM_PATH: undefined } });
  await succeed("cp", ["-r", examples, machine.dir]);
  await succeed(join(root, "lib/aimk"), [], { cwd: join(machine.dir, "legacy-examples"), env: machine.env });
  const { stdout } = await machine.run(join(machine.dir, "pvm3/bin", arch, "heat"), ["100"]);
  expect(stdout).toContain("heat: answer is right");
});
