import { setTimeout as sleep } from "node:timers/promises";
import type { Daemon } from "./daemon.js";
import { signalProcess } from "./task.js";

/** On a private machine, workers often have a few lines left to print when the main program ends. */
const FINISH_MS = 500;
const TERMINATE_MS = 1000;
const POLL_MS = 5;

/** Ends the tasks of this host and takes leave of the others. */
export async function stopEverything(daemon: Daemon): Promise<void> {
  const { launcher, peers, settings } = daemon;
  const isPrivate = settings.untilStdinCloses;
  launcher.closed = true;
  if (isPrivate) await processesEnd(daemon, FINISH_MS);
  signalAll(daemon, "SIGTERM");
  signalAll(daemon, "SIGCONT");
  await peers.cluster?.halt();
  // Elsewhere a task may catch the signal and carry on, as the caller of pvm_halt often does.
  if (!isPrivate) return;
  await processesEnd(daemon, TERMINATE_MS);
  signalAll(daemon, "SIGKILL");
  await processesEnd(daemon, TERMINATE_MS);
}

function processes({ tasks, launcher }: Daemon): Set<number> {
  return new Set(
    [...tasks.all().map((task) => task.pid), ...launcher.children.pids].filter((pid) => pid > 0),
  );
}

export function signalAll(daemon: Daemon, signal: NodeJS.Signals): void {
  for (const pid of processes(daemon)) signalProcess(pid, signal);
}

async function processesEnd(daemon: Daemon, limitMs: number): Promise<void> {
  const deadline = performance.now() + limitMs;
  while (processes(daemon).size > 0 && performance.now() < deadline) await sleep(POLL_MS);
}
