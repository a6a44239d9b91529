// Builds the benchmark programs, and gives each run a fresh machine.

import { rmSync } from "node:fs";
import { join, parse } from "node:path";
import { compile, startMachine } from "../test/support/machine.js";
import { projectRoot, scratchFolder, succeed } from "../test/support/process.js";
import type { Figures } from "./compare.js";

export type Installation = "ours" | "stock";
export type Machine = Awaited<ReturnType<typeof startMachine>>;

export const scratch: string = scratchFolder("pvm-bench-");
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

const built = new Map<string, Promise<string>>();
let running: Machine | undefined;

function sourceOf(file: string): string {
  return join(projectRoot, "bench/programs", file);
}

/** Builds a program of bench/programs, once, and gives its path. */
export function program(file: string, lib: Installation | "mpi"): Promise<string> {
  const output = join(scratch, `${parse(file).name}-${lib}`);
  const build = (): Promise<string> =>
    lib === "mpi"
      ? succeed("mpicc", ["-O2", sourceOf(file), "-o", output]).then(() => output)
      : compile(sourceOf(file), output, { lib, flags: ["-O2"] });
  const path = built.get(output) ?? build();
  built.set(output, path);
  return path;
}

export async function onMachine<Result>(
  daemon: Installation,
  use: (machine: Machine) => Promise<Result>,
): Promise<Result> {
  const machine = (running = await startMachine({ daemon }));
  try {
    // Stock closes every possible descriptor at each spawn, so Node's raised limit would slow it.
    if (daemon === "stock") await succeed("prlimit", [`--pid=${machine.pid}`, "--nofile=1024:"]);
    return await use(machine);
  } finally {
    await machine.stop();
  }
}

export function mpirun(tasks: number, command: string[]): Promise<string> {
  const local = ["--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"];
  return succeed("mpirun", [
    "--allow-run-as-root",
    "--oversubscribe",
    ...local,
    "-np",
    `${tasks}`,
    ...command,
  ]);
}

/** The standard output of a program that has to have succeeded. */
export function outputOf(ended: { status: number | null; stdout: string; stderr: string }): string {
  if (ended.status !== 0) throw new Error(`a program ended with status ${ended.status}: ${ended.stderr}`);
  return ended.stdout;
}

/** Reads lines of "NAME VALUE UNIT". */
export function parseFigures(output: string): Figures {
  const lines = [...output.matchAll(/^(\w+) +([\d.]+) \S+$/gm)];
  return Object.fromEntries(lines.map(([, name, value]) => [name, Number(value)]));
}

export async function stopRunningMachine(): Promise<void> {
  await running?.stop();
}
