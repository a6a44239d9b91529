// Two worker threads hold two tasks each, and all four report to the main thread's task.
import { isMainThread, Worker, workerData } from "node:worker_threads";
import { enroll } from "pvm-ts";

const ROUNDS: number = 50;

async function count(master: number): Promise<void> {
  await using pvm = await enroll();
  for (let round = 0; round < ROUNDS; round++) {
    await pvm.send(master, 1, Int32Array.of(round));
    await pvm.recv({ from: master });
  }
}

if (isMainThread) {
  await using pvm = await enroll();
  for (let thread = 0; thread < 2; thread++) new Worker(new URL(import.meta.url), { workerData: pvm.tid });
  const sums = new Map<number, number>();
  for (let left = 4 * ROUNDS; left > 0; left--) {
    const message = await pvm.recv();
    sums.set(message.from, (sums.get(message.from) ?? 0) + message.unpack(Int32Array, 1)[0]);
    await pvm.send(message.from, 2);
  }
  console.log([...sums.values()].join(" "));
} else await Promise.all([count(workerData), count(workerData)]);
