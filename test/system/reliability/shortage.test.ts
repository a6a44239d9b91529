// Tasks that run out of descriptors, memory, shared memory or disk. The full disks need root.

import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scenariosOf } from "../../native/scenario.js";
import { startMachine } from "../../support/machine.js";
import { cli, run, scratchFolder } from "../../support/process.js";
import { loader } from "../../task/support.js";

const programs = join(import.meta.dirname, "programs");
const script = [process.execPath, "--import", loader, join(programs, "shortage.ts")];

/** The arguments of `unshare` that run a command with no room in a folder. */
function withFull(folder, command) {
  const fill =
    'mount -t tmpfs -o size=16k none "$0" && chmod 700 "$0"; cat /dev/zero >"$0/filler"; exec "$@"';
  return ["--mount", "sh", "-c", fill, folder, ...command];
}

describe("a C task", () => {
  const play = scenariosOf("shortage", programs);

  test("with too few descriptors to enrol is told so, and enrols once it has them", async () => {
    expect((await play("enrolment")).stderr).toContain("Too many open files");
  });

  test.each([
    ["lane", "ours"],
    ["direct", "ours"],
    ["direct", "stock"],
  ])("with too few descriptors for a %s path to %s library loses nothing", (path, worker) =>
    play(`descriptors ${path}`, { worker }),
  );

  test("with no memory to pack a message gets PvmNoMem, and goes on", () => play("packing"));

  test.each(["lane", "daemon"])("with no memory for a message by %s gets PvmNoMem in its place", (path) =>
    play(`receiving ${path}`),
  );

  test("that cannot follow a lane is told so before the sender's exit notice", () => play("stranded"));

  test("outlives the failure of any allocation", async () => {
    const machine = await startMachine();
    const { stdout } = await machine.run(await machine.build(join(programs, "allocations.c")));
    expect(stdout).toMatch(/^survived \d{2,} tours/);
  });
});

describe("a TypeScript task", () => {
  test.each([
    ["descriptors lane", "PvmSysErr"],
    ["shared lane", "ok"],
    ["packing lane", "PvmNoMem PvmNoMem PvmNoMem ok"],
    ["packing daemon", "PvmNoMem PvmNoMem PvmNoMem ok"],
    ["receiving lane", "ok PvmNoMem"],
    ["receiving daemon", "PvmSysErr PvmSysErr"],
  ])("in the shortage '%s' gives: %s", async (scenario, outcomes) => {
    const machine = await startMachine();
    const result = await machine.run(script[0], [...script.slice(1), ...scenario.split(" ")]);
    expect(result, result.stderr).toMatchObject({ status: 0, stdout: `${outcomes}\n` });
  });
});

test("a build on a full disk fails with the reason", async () => {
  const cache = scratchFolder();
  const env = { ...process.env, PVM_TS_CACHE: cache };
  expect(await run("unshare", withFull(cache, [process.execPath, cli, "root"]), { env })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^pvm-ts: .*no space left/im),
  });
});
