import { spawn } from "node:child_process";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { exitStatus } from "./process.js";
import { libraryFolder, pvmArch } from "./root.js";
import { packageRoot } from "../package-root.js";

export interface PrivateMachine {
  /** The environment in which a program joins this machine. */
  env: NodeJS.ProcessEnv;
  /** Lets the tasks have a moment to finish, then ends them and the daemon. */
  stop(): Promise<void>;
  /** Ends the tasks without that moment. */
  interrupt(): void;
}

export interface MachinePlan {
  root: string;
  /** The machine's `PVM_TMP`. */
  folder: string;
  /** Heads the spawn path. */
  binFolder: string;
  daemonArgs: readonly string[];
}

/** Starts a daemon that shows its tasks' output here, and that cannot outlive this process. */
export async function startPrivateMachine(plan: MachinePlan, cancel: AbortSignal): Promise<PrivateMachine> {
  const env = machineEnvironment(plan);
  const args = ["--output-to-stdout", "--until-stdin-closes", ...plan.daemonArgs];
  // Its own session keeps Ctrl-C from reaching the tasks before the daemon can account for them.
  const daemon = spawn(join(plan.root, "lib/pvmd"), args, {
    env,
    detached: true,
    stdio: ["pipe", "pipe", "inherit"],
  });
  const ended = exitStatus(daemon);
  daemon.stdin.on("error", () => {}); // A task may have halted the machine already.
  // Starting other hosts can take long.
  const interrupt = (): void => void daemon.kill("SIGTERM");
  cancel.addEventListener("abort", interrupt);
  const ready = await relayAfterFirstLine(daemon.stdout);
  cancel.removeEventListener("abort", interrupt);
  if (!ready) throw new Error(`the daemon ended with status ${await ended} before it was ready`);
  return {
    env,
    interrupt,
    async stop(): Promise<void> {
      daemon.stdin.end();
      await ended;
      killGroup(daemon.pid);
    },
  };
}

/** What the tasks started for themselves is in the daemon's process group, and unknown to it. */
function killGroup(leader: number | undefined): void {
  try {
    if (leader) process.kill(-leader, "SIGKILL");
  } catch {
    // The group is empty, as it usually is.
  }
}

function machineEnvironment({ root, folder, binFolder }: MachinePlan): NodeJS.ProcessEnv {
  const { PVM_PATH, PVM_WD, LD_LIBRARY_PATH } = process.env;
  const env: NodeJS.ProcessEnv = {
    ...process.env,
    PVM_ROOT: root,
    PVM_ARCH: pvmArch,
    PVM_TS_HOME: packageRoot,
    PVM_TMP: folder,
    PVM_PATH: `${binFolder}:${PVM_PATH ?? "$HOME/pvm3/bin/$PVM_ARCH:$PVM_ROOT/bin/$PVM_ARCH"}`,
    PVM_WD: PVM_WD ?? process.cwd(),
    // Otherwise tsx leaves its cache in the temporary folder.
    TSX_DISABLE_CACHE: "1",
    // These two are for executables that were linked with stock PVM.
    PVM_ALLOW_ROOT: "1",
    LD_LIBRARY_PATH: [libraryFolder(root), LD_LIBRARY_PATH].filter(Boolean).join(":"),
  };
  // They would lead to another machine, if this command was itself started by one.
  for (const name of ["PVMSOCK", "PVMEPID", "PVMCTX", "PVM_VMID"]) delete env[name];
  return env;
}

/** Resolves once the address line has passed, or to false if the stream ends first. */
function relayAfterFirstLine(output: Readable): Promise<boolean> {
  // If our own reader goes away, as `head` does, the daemon's output is drained and dropped.
  process.stdout.on("error", () => output.resume());
  return new Promise((resolve) => {
    output.once("end", () => resolve(false));
    output.on("data", function skipAddress(chunk: Buffer): void {
      const end = chunk.indexOf("\n");
      if (end < 0) return;
      output.off("data", skipAddress);
      if (end + 1 < chunk.length) process.stdout.write(chunk.subarray(end + 1));
      output.pipe(process.stdout, { end: false });
      resolve(true);
    });
  });
}
