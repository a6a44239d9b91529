// Memory and processor time, as Linux reports them.

import { readdirSync, readFileSync } from "node:fs";

/** A process may end at any moment, and then uses nothing. */
function read(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

function mebibytes(path: string, field: string): number {
  return Number(new RegExp(`^${field}:\\s*(\\d+) kB`, "m").exec(read(path))?.[1] ?? 0) / 1024;
}

export function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** The daemon and tasks of the machine whose PVM_TMP is `folder`. */
export function processesOf(folder: string): string[] {
  const pids = readdirSync("/proc").filter((name) => /^\d+$/.test(name));
  return pids.filter((pid) => read(`/proc/${pid}/environ`).split("\0").includes(`PVM_TMP=${folder}`));
}

export function residentMemory(pid: string): number {
  return mebibytes(`/proc/${pid}/status`, "VmRSS");
}

export function privateMemory(pid: string): number {
  return mebibytes(`/proc/${pid}/status`, "RssAnon");
}

/** Of the whole computer, so that pages which no process has mapped count too. */
export function sharedMemory(): number {
  return mebibytes("/proc/meminfo", "Shmem");
}

export function processorSeconds(pid: string): number {
  const threads = readdirSync(`/proc/${pid}/task`);
  return sum(threads.map((thread) => parseInt(read(`/proc/${pid}/task/${thread}/schedstat`)) || 0)) / 1e9;
}

/** How far `gauge` rises above its first reading while `work` runs. */
export async function peakRise(gauge: () => number, work: () => Promise<unknown>): Promise<number> {
  const before = gauge();
  let peak = before;
  const sampler = setInterval(() => (peak = Math.max(peak, gauge())), 10);
  await work().finally(() => clearInterval(sampler));
  return peak - before;
}
