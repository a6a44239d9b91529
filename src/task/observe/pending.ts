// Whether a Node process has anything to do besides waiting for PVM.

import { createHook } from "node:async_hooks";
import { Socket } from "node:net";
import { isMainThread, type Worker } from "node:worker_threads";
import type { Pending } from "../../api/observation.js";

interface Timer {
  /** Node's own mark on a timer that will not fire again. */
  _destroyed?: boolean;
}

const FIRST_PRUNING = 1024;

const workers = new Set<Worker>();
const timers = new Set<Timer>();
let pruneAt = FIRST_PRUNING;

// Node lists no worker among its active resources.
process.on("worker", (worker) => workers.add(worker.once("exit", () => workers.delete(worker))));

/** Makes unreferenced timers count too, until the function returned is called. It slows promises down. */
export function watchTimers(): () => void {
  const hook = createHook({
    init(_id, type, _trigger, resource) {
      if (type === "Timeout" && timers.add(resource).size >= pruneAt) pruneTimers();
    },
  }).enable();
  return () => hook.disable();
}

function pruneTimers(): void {
  for (const timer of timers) if (timer._destroyed) timers.delete(timer);
  pruneAt = FIRST_PRUNING + 2 * timers.size;
}

/** @param ownSockets How many connections to daemons are keeping the process alive. */
export function findPending(ownSockets: number): Pending {
  if (!isMainThread || workers.size > 0) return "thread";
  const outputs = [process.stdout, process.stderr].filter((stream) => stream instanceof Socket).length;
  const resources = process.getActiveResourcesInfo();
  pruneTimers();
  if (resources.includes("Timeout") || timers.size > 0) return "timer";
  return resources.length > ownSockets + outputs ? "work" : "nothing";
}
