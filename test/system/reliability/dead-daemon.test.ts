import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PvmSysErr } from "../../../src/api/errors.js";
import { until } from "../../support/process.js";
import { pvmError, startTaskMachine } from "../../task/support.js";

const isAsleep = ({ pid }) => /^State:\s*S/m.test(readFileSync(`/proc/${pid}/status`, "utf8"));

test("the daemon's death ends a receive and a barrier, in C and in TypeScript", async () => {
  const machine = await startTaskMachine();
  const deaf = await machine.build(join(import.meta.dirname, "programs/deaf.c"));
  const waiters = ["inside", "barrier"].map((place) => machine.start(deaf, [place]));
  const pvm = await machine.join();
  // The second member does not come to the barrier.
  await pvm.group("deaf").join();
  await until(() => waiters.every(({ child, output }) => output.stdout && isAsleep(child)));
  const receive = pvm.recv().catch((error) => error);

  const killedAt = performance.now();
  process.kill(machine.pid, "SIGKILL");
  const [error, ...ends] = await Promise.all([receive, ...waiters.map(({ ended }) => ended)]);
  console.log(`all had returned after ${Math.ceil(performance.now() - killedAt)} ms`);
  expect(error).toEqual(pvmError("PvmSysErr"));
  expect(ends.map(({ status }) => -status)).toEqual([PvmSysErr, PvmSysErr]);
});
