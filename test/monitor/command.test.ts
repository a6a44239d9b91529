import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pvmTs, scratchFolder } from "../support/process.js";

test("the command says why it has nothing to show", async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, "notes.txt"), "not a trace\n");
  const monitor = (...args) =>
    pvmTs(["monitor", ...args], { cwd: folder, env: { ...process.env, PVM_TMP: folder } });
  const failure = (cause) => ({ status: 1, stdout: "", stderr: expect.stringMatching(cause) });
  expect(await monitor()).toMatchObject(failure(/pvmd|daemon|machine/));
  expect(await monitor("absent.json")).toMatchObject(failure(/absent\.json/));
  expect(await monitor("notes.txt")).toMatchObject(failure(/notes\.txt/));
  expect(await monitor("--port", "http")).toMatchObject(failure(/A port is a number/));
});
