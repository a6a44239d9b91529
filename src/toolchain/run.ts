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

/** Something that goes on beside the program. */
export interface Watch {
  started?(pid: number): void;
  /** When this resolves, the program is ended. */
  failed?: Promise<unknown>;
  /** Called when the machine has stopped. A status that it gives replaces the program's success. */
  finish(): Promise<number | void>;
}

/** Called with the machine's environment, before the main program starts. */
export type Watcher = (env: NodeJS.ProcessEnv) => Promise<Watch>;

export interface RunRequest {
  /** The main program, then those that it spawns. */
  files: readonly string[];
  /** The main program's arguments. */
  args: readonly string[];
  /** A hostfile. */
  hosts?: string;
  watchers?: readonly Watcher[];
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
  { files, args, hosts, watchers = [] }: RunRequest,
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
  const watches: Watch[] = [];
  let status: number | undefined;
  let verdicts: (number | void)[];
  try {
    for (const watcher of watchers) watches.push(await watcher(machine.env));
    interruption.signal.throwIfAborted();
    status = await runMain([...main, ...args], machine.env, interruption, watches);
  } finally {
    if (interruption.signal.aborted || status === undefined) machine.interrupt();
    await machine.stop();
    verdicts = await Promise.all(watches.map((watch) => watch.finish()));
  }
  return status || verdicts.find(Boolean) || 0;
}

/** Gives undefined if a watch has ended the program. */
async function runMain(
  [command, ...args]: string[],
  env: NodeJS.ProcessEnv,
  interruption: Interruption,
  watches: readonly Watch[],
): Promise<number | undefined> {
  const main = spawn(command, args, { env, stdio: "inherit" });
  let failed = false;
  for (const watch of watches) {
    if (main.pid) watch.started?.(main.pid);
    void watch.failed?.then(() => {
      failed = main.kill("SIGTERM");
      setTimeout(() => main.kill("SIGKILL"), KILL_AFTER_MS).unref();
    });
  }
  interruption.signal.addEventListener("abort", () => {
    setTimeout(() => main.kill(interruption.signalName), FORWARD_AFTER_MS).unref();
    setTimeout(() => main.kill("SIGKILL"), KILL_AFTER_MS).unref();
  });
  const status = await exitStatus(main);
  return failed ? undefined : status;
}
