// Watches the daemon's size. V8 frees buffers only when it next collects garbage, and an idle daemon
// gives it no cause to.

import { totalmem } from "node:os";
import { dataLimit, trimHeap } from "./linux.js";

/** Memory is looked at once for this much traffic. */
const STRIDE_BYTES = 8 << 20;
const QUIET_MS = 500;

let unnoticedBytes = 0;
let quietTimer: NodeJS.Timeout | undefined;
let collect: (() => void) | undefined;
let allowance: number | undefined;
let short = false;

/** Whether the daemon has half of all the memory that it may have. */
export function memoryIsShort(): boolean {
  return short;
}

/** Counts bytes that were read, written or dropped. After many, and a pause, their memory is given back. */
export function noteTraffic(bytes: number): void {
  unnoticedBytes += bytes;
  if (unnoticedBytes < STRIDE_BYTES) return;
  unnoticedBytes = 0;
  // Garbage alone must never be the reason for a refusal.
  if (!isOverHalf()) short = false;
  else if (!short) giveBack();
  quietTimer = quietTimer?.refresh() ?? setTimeout(giveBack, QUIET_MS).unref();
}

function isOverHalf(): boolean {
  allowance ??= Math.min(totalmem(), process.constrainedMemory() || Infinity, dataLimit());
  return process.memoryUsage.rss() > allowance / 2;
}

function giveBack(): void {
  collect ??= exposeCollector();
  // Buffers that one collection finds dead are certain to be freed only by the start of the next.
  collect();
  collect();
  trimHeap();
  short = isOverHalf();
}

function exposeCollector(): () => void {
  process.getBuiltinModule("node:v8").setFlagsFromString("--expose-gc");
  return process.getBuiltinModule("node:vm").runInNewContext("gc") as () => void;
}
