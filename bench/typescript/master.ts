// Ping-pong with echo.f, in the default encoding. Prints one-way microseconds for `latency`,
// megabytes a second for `bandwidth`, and on stderr the longest that a 1 ms timer was kept waiting.

import { monitorEventLoopDelay } from "node:perf_hooks";
import { enroll } from "pvm-ts";

const isLatency = process.argv[2] === "latency";
const values = new Float64Array(isLatency ? 1 : 131072);

await using pvm = await enroll();
const [echo] = await pvm.spawn("echo");

/** Returns microseconds for one way. */
async function pingPong(milliseconds: number): Promise<number> {
  const start = performance.now();
  let rounds = 0;
  values.fill(0);
  for (; performance.now() - start < milliseconds; rounds++) {
    await pvm.send(echo, values.length, values);
    (await pvm.recv({ from: echo })).unpackInto(values);
  }
  if (values.at(-1) !== rounds) throw new Error(`${rounds} rounds were counted as ${values.at(-1)}`);
  return (1000 * (performance.now() - start)) / (2 * rounds);
}

await pingPong(300);
const delay = monitorEventLoopDelay({ resolution: 1 });
delay.enable();
const microseconds = await pingPong(700);
delay.disable();
await pvm.send(echo, 0);
console.log((isLatency ? microseconds : values.byteLength / microseconds).toFixed(2));
console.error(`event loop: 99% of turns within ${(delay.percentile(99) / 1e6).toFixed(1)} ms`);
