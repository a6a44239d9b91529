// V8 frees buffers only when it next collects garbage, and an idle daemon gives it no cause to.

import { trimHeap } from "./linux.js";

const WORTH_COLLECTING_BYTES = 16 << 20;
const QUIET_MS = 500;

let uncollectedBytes = 0;
let timer: NodeJS.Timeout | undefined;
let collect: (() => void) | undefined;

/** Counts bytes read or written. After a lot of them and a pause, their memory goes back to the system. */
export function noteTraffic(bytes: number): void {
  uncollectedBytes += bytes;
  if (!timer && uncollectedBytes > WORTH_COLLECTING_BYTES) collectWhenQuiet();
}

function collectWhenQuiet(): void {
  const before = uncollectedBytes;
  timer = setTimeout(() => {
    if (uncollectedBytes - before > WORTH_COLLECTING_BYTES) return collectWhenQuiet();
    collect ??= exposeCollector();
    // Buffers that one collection finds dead are certain to be freed only by the start of the next.
    collect();
    collect();
    trimHeap();
    uncollectedBytes = 0;
    timer = undefined;
  }, QUIET_MS).unref();
}

function exposeCollector(): () => void {
  process.getBuiltinModule("node:v8").setFlagsFromString("--expose-gc");
  return process.getBuiltinModule("node:vm").runInNewContext("gc") as () => void;
}
