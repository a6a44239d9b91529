// `pvm-ts run`: build, start a private machine, run the main program, and leave nothing behind.

import { spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chooseHostfile, prepareCluster } from "./cluster-run.js";
import { Interruption } from "./interruption.js";
import { startPrivateMachine } from "./private-machine.js";
import { exitStatus } from "./process.js";
import { buildPrograms, describePrograms, rootFor } from "./programs.js";

/** A terminal sends Ctrl-C to the main program too; this long is allowed for that to take effect. */
const FORWARD_AFTER_MS = 200;
const KILL_AFTER_MS = 3000;

export interface RunRequest {
  /** The main program, then those that it spawns. */
  files: readonly string[];
  /** The main program's arguments. */
  args: readonly string[];
  /** A hostfile. */
  hosts?: string;
}

/** Returns the main program's exit status. */
export async function run(request: RunRequest): Promise<number> {
  using interruption = new Interruption();
  const folder = mkdtempSync(join(tmpdir(), "pvm-ts-"));
  try {
    return await runIn(folder, request, interruption);
  } catch (error) {
    if (interruption.status) return interruption.status;
    throw error;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function runIn(
  folder: string,
  { files, args, hosts }: RunRequest,
  interruption: Interruption,
): Promise<number> {
  const programs = describePrograms(files);
  const hostfile = await chooseHostfile(hosts, folder);
  const root = await rootFor(programs);
  const binFolder = join(folder, "bin");
  const [main] = await buildPrograms(programs, binFolder, join(folder, "build"));
  const daemonArgs = hostfile ? await prepareCluster(hostfile, programs, binFolder) : [];
  interruption.signal.throwIfAborted();
  const machine = await startPrivateMachine({ root, folder, binFolder, daemonArgs }, interruption.signal);
  try {
    interruption.signal.throwIfAborted();
    return await runMain([...main, ...args], machine.env, interruption);
  } finally {
    if (interruption.signal.aborted) machine.interrupt();
    await machine.stop();
  }
}

function runMain(
  [command, ...args]: string[],
  env: NodeJS.ProcessEnv,
  interruption: Interruption,
): Promise<number> {
  const main = spawn(command, args, { env, stdio: "inherit" });
  interruption.signal.addEventListener("abort", () => {
    setTimeout(() => main.kill(interruption.signalName), FORWARD_AFTER_MS).unref();
    setTimeout(() => main.kill("SIGKILL"), KILL_AFTER_MS).unref();
  });
  return exitStatus(main);
}
