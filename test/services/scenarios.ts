import { copyFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { compile, startMachine } from "../support/machine.js";

/** Builds one of ./programs once, and gives a way to run its scenarios, each on a new machine. */
export function scenariosOf(name: string) {
  let folder: string;
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "pvm-test-"));
    await compile(join(import.meta.dirname, `programs/${name}.c`), join(folder, name));
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  return async (options = {}) => {
    const machine = await startMachine(options);
    const program = join(machine.dir, name);
    copyFileSync(join(folder, name), program);
    const play = (scenario: string, env = {}) => machine.run(program, [scenario], { env, timeout: 30_000 });
    return { ...machine, play };
  };
}

export const silentSuccess = { status: 0, stdout: "", stderr: "" };
