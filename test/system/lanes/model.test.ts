import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { projectRoot, run, scratchFolder, succeed } from "../../support/process.js";

/** Searches every state of model/lane.pml, and returns spin's report. */
async function verify(...macros) {
  const cwd = scratchFolder();
  copyFileSync(join(projectRoot, "model/lane.pml"), join(cwd, "lane.pml"));
  await succeed("spin", [...macros.map((macro) => `-D${macro}`), "-a", "lane.pml"], { cwd });
  // Partial-order reduction is unsound for `unless` on a shared variable.
  await succeed("gcc", ["-O1", "-w", "-DSAFETY", "-DNOREDUCE", "pan.c", "-o", "pan"], { cwd });
  return (await run("./pan", ["-n", "-w22"], { cwd })).stdout;
}

test.each(["WAKE_UP", "HANDOVER"])(
  "%s: no interleaving loses, doubles or reorders a message, or leaves the reader asleep",
  async (part) => {
    const report = await verify(part);
    expect(report).toContain("errors: 0");
    expect(report).not.toMatch(/not completed|too small/);
  },
);

test.each([
  ["WAKE_UP", "FAULT_CLEAR_BEFORE_RING"],
  ["WAKE_UP", "FAULT_CLEAR_ANY_NAP"],
  ["WAKE_UP", "FAULT_NO_LOOK_AFTER_ARMING"],
  ["WAKE_UP", "FAULT_NO_SECOND_LOOK"],
  ["HANDOVER", "FAULT_NO_MARKS"],
  ["HANDOVER", "FAULT_NO_DRAIN"],
])("%s: the model fails with %s", async (part, fault) => {
  expect(await verify(part, fault)).toContain("assertion violated");
});
