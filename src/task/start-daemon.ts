import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../message-of.js";
import { packageRoot } from "../package-root.js";
import { enroll, type EnrollOptions } from "./enroll.js";
import { connectToDaemon, type Environment } from "./enrolment.js";
import { PvmError } from "./error.js";
import type { Task } from "./task.js";

export interface StartOptions extends EnrollOptions {
  /** For pvmd: `-nNAME`, a hostfile and so on. */
  args?: readonly string[];
}

const RETRY_MS = 50;

/**
 * Starts a daemon, which outlives this process, and enrols in it once the hosts of its hostfile are up.
 * It is `$PVM_ROOT/lib/pvmd`, or with no PVM_ROOT this package's. Rejects with PvmDupHost if one is running.
 */
export async function startDaemon({
  args = [],
  env = process.env,
  ...options
}: StartOptions = {}): Promise<Task> {
  await refuseIfRunning(env);
  env = { ...env, PVM_ROOT: env.PVM_ROOT || (await ownRoot(env)) };
  let address;
  try {
    address = await launch(args, env);
  } catch (cause) {
    // Of two daemons that start at once, one gives way.
    await refuseIfRunning(env);
    throw new PvmError("PvmCantStart", `cannot start the daemon: ${messageOf(cause)}`, { cause });
  }
  const task = await enroll({ ...options, env: { ...env, PVMSOCK: address } });
  if (args.some((arg) => !arg.startsWith("-"))) await hostfileDone(task);
  return task;
}

async function refuseIfRunning(env: Environment): Promise<void> {
  const connection = await connectToDaemon(env).catch(() => undefined);
  connection?.close();
  if (connection) throw new PvmError("PvmDupHost", "a daemon is running already");
}

/** This package's tree, which has the lane library. There is none without a C compiler. */
function ownRoot(env: Environment): Promise<string | undefined> {
  const command = [join(packageRoot, "dist/cli/main.js"), "root"];
  return new Promise((resolve) =>
    execFile(process.execPath, command, { env }, (error, path) =>
      resolve(error ? undefined : path.trimEnd()),
    ),
  );
}

/** Returns the daemon's address. */
async function launch(args: readonly string[], env: Environment): Promise<string> {
  const [command, ...script] = env.PVM_ROOT
    ? [join(env.PVM_ROOT, "lib/pvmd")]
    : [process.execPath, join(packageRoot, "dist/pvmd.cjs")];
  // A file, because the daemon may write to it long after this process has gone.
  const folder = mkdtempSync(join(tmpdir(), "pvmd-start-"));
  const complaints = join(folder, "stderr");
  const stderr = openSync(complaints, "w");
  try {
    const daemon = spawn(command, [...script, ...args], {
      env: { PVM_TS_HOME: packageRoot, ...env },
      detached: true,
      stdio: ["ignore", "pipe", stderr],
    });
    await once(daemon, "spawn");
    daemon.unref();
    const { stdout } = daemon;
    if (stdout)
      for await (const address of createInterface(stdout)) {
        stdout.destroy();
        return address;
      }
    throw new Error(readFileSync(complaints, "utf8").trim() || `${command} ended without a word`);
  } finally {
    closeSync(stderr);
    rmSync(folder, { recursive: true });
  }
}

/** While the daemon is adding hosts, it answers any other addition with PvmAlready. */
async function hostfileDone({ hosts }: Task): Promise<void> {
  const [master] = await hosts.list();
  const isBusy = (error: unknown): boolean => error instanceof PvmError && error.code === "PvmAlready";
  while (await hosts.add(master.name).then(() => false, isBusy)) await sleep(RETRY_MS);
}
