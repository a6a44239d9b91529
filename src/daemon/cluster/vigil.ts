// Waking a sleeping processor costs more than passing a small message on, and a message between hosts wakes
// two daemons. So while replies come quickly, a daemon polls for the next instead of sleeping.

import { yieldProcessor } from "../linux.js";

/** How long to poll after a message, and the longest gap between messages for which that is tried. */
const POLL_MS = 0.3;
/** A yield this long gave a computing task its whole time slice. A sleeper would have been woken sooner. */
const CROWDED_MS = 1;
const [MIN_REST_MS, MAX_REST_MS] = [2, 1000];

let lastMessage = 0;
let polling = false;
let restUntil = 0;
let restMs = MIN_REST_MS;

/** Notes that a message has gone to, or come from, another host. */
export function keepVigil(): void {
  const now = performance.now();
  const isQuick = now - lastMessage < POLL_MS;
  lastMessage = now;
  if (polling || !isQuick || now < restUntil) return;
  polling = true;
  setImmediate(poll);
}

/** A pending immediate keeps the event loop from sleeping. */
function poll(): void {
  const before = performance.now();
  polling = before - lastMessage < POLL_MS;
  if (!polling) return;
  yieldProcessor();
  const now = performance.now();
  polling = now - before < CROWDED_MS;
  if (polling) return void setImmediate(poll);
  // One long yield may be chance. Rests grow while the next comes soon after each.
  restMs = before - restUntil < restMs ? Math.min(4 * restMs, MAX_REST_MS) : MIN_REST_MS;
  restUntil = now + restMs;
}
