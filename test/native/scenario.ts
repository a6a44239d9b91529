import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect } from "vitest";
import { compile, startMachine } from "../support/machine.js";

/**
 * Returns a function that plays one scenario of programs/NAME.c on a fresh machine, and expects it
 * to pass. `master` and `worker` choose the library that each side is linked with.
 */
export function scenariosOf(name, programs = join(import.meta.dirname, "programs")) {
  const folder = mkdtempSync(join(tmpdir(), "pvm-test-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const built = {};
  const program = (lib) =>
    (built[lib] ??= compile(join(programs, `${name}.c`), join(folder, lib), {
      lib,
      flags: process.env.PVM_TS_CFLAGS?.split(" ").filter(Boolean),
    }));

  return async (args, { daemon = "ours", master = "ours", worker = "ours", env = {} } = {}) => {
    const machine = await startMachine({ daemon, env });
    const result = await machine.run(await program(master), args.split(" "), {
      env: { DAEMON_PID: String(machine.pid), WORKER: await program(worker) },
    });
    expect(result, result.stderr).toMatchObject({ status: 0, stdout: "ok\n" });
    expect(readdirSync(machine.dir).filter((file) => file.startsWith("pvmroute"))).toEqual([]);
    return result;
  };
}
