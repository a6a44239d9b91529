import { readdirSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { root } from "../support/machine.js";
import { daemons, firstInt, ints, loader, program, pvmError, startTaskMachine } from "./support.js";

const withLanes = { env: { PVM_ROOT: root } };

/** Round trips enough for offers and marks to have crossed. */
async function warmUp(task, peerTid, peer) {
  for (let round = 0; round < 6; round++) {
    await task.send(peerTid, 0);
    if (peer) await peer.send((await peer.recv()).from, 0);
    await task.recv({ from: peerTid });
  }
}

async function startPair(options = withLanes, daemon = "ours") {
  const machine = await startTaskMachine({ daemon });
  const [a, b] = [await machine.join(options), await machine.join(options)];
  await warmUp(a, b.tid, b);
  return { machine, a, b };
}

/** With the daemon stopped, only a lane can carry a message. Returns a function that lets it go on. */
function stopDaemon({ pid }) {
  const resume = () => void process.kill(pid, "SIGCONT");
  process.kill(pid, "SIGSTOP");
  onTestFinished(resume);
  return resume;
}

const lengths = (count, seed) =>
  fc.sample(fc.constantFrom(1, 2, 9, 1016, 1017, 4095, 4096, 30_000), { numRuns: count, seed });

function expectNumbered(message, number, length) {
  const values = message.unpack(Int32Array, length);
  expect([message.remaining, values.every((value) => value === number)], `message ${number}`).toEqual([
    0,
    true,
  ]);
}

describe.each(daemons)("on %s daemon", (daemon) => {
  test("messages of any size pass without the daemon, and wake a sleeping receiver", async () => {
    const { machine, a, b } = await startPair(withLanes, daemon);
    stopDaemon(machine);
    for (const [number, length] of [0, ...lengths(30, 1)].entries()) {
      const arrival = b.recv();
      await sleep(number % 3);
      await a.send(b.tid, 1, new Int32Array(length).fill(number));
      expectNumbered(await arrival, number, length);
    }
  });

  test.each(["stream.ts", "stream.c"])(
    "all that %s sent before it was killed precedes its notice",
    async (file) => {
      const machine = await startTaskMachine({ daemon });
      const pvm = await machine.join(withLanes);
      const [tid] = file.endsWith(".c")
        ? await pvm.spawn(await machine.build(program(file)))
        : await pvm.spawn(process.execPath, {
            args: ["--import", loader, machine.install(file)],
            ...withLanes,
          });
      pvm.notify({ event: "taskExit", tag: 2, tids: [tid] });
      await warmUp(pvm, tid);
      const sizes = lengths(300, 2);
      await pvm.send(tid, 1, ints(...sizes));
      await pvm.exited(tid);
      for (const [number, length] of sizes.entries()) expectNumbered(await pvm.recv(), number, length);
      expect((await pvm.recv()).tag).toBe(2);
    },
  );
});

test("order holds while messages that do not fit in shared memory take the daemon", async () => {
  const { a, b } = await startPair({ env: { PVM_ROOT: root, PVM_MAX_SHARED: "400000" } });
  const sizes = lengths(300, 3).map((length, number) => (number % 10 ? length : 150_000));
  const sending = (async () => {
    for (const [number, length] of sizes.entries())
      await a.send(b.tid, 1, new Int32Array(length).fill(number));
  })();
  for (const [number, length] of sizes.entries()) expectNumbered(await b.recv(), number, length);
  await sending;
});

test("a large message keeps its contents while others come and its task leaves", async () => {
  const { a, b } = await startPair();
  const kept = [];
  for (let number = 0; number < 6; number++) {
    await a.send(b.tid, 1, new Int32Array(50_000).fill(number));
    kept.push(await b.recv());
    if (number % 2) expect(firstInt(kept[number])).toBe(number);
  }
  await Promise.all([a.exit(), b.exit()]);
  kept.forEach((message, number) => expectNumbered(message, number, 50_000 - (number % 2)));
});

test("a large message that has been read to its end stays at its end", async () => {
  const { a, b } = await startPair();
  await a.send(b.tid, 1, new Uint8Array(50_000));
  const message = await b.recv();
  message.unpack(Uint8Array, 50_000);
  await b.recv({ timeout: 0 });
  expect([message.unpack(Uint8Array, 0).length, message.remaining]).toEqual([0, 0]);
});

test("a send that fails while packing leaves the lane usable", async () => {
  const { machine, a, b } = await startPair();
  stopDaemon(machine);
  const longs = new BigInt64Array(5000).fill(2n ** 40n, 4999);
  await expect(a.send(b.tid, 1, longs)).rejects.toEqual(pvmError("PvmOverflow"));
  await a.send(b.tid, 1, longs, { encoding: "raw" });
  expect((await b.recv()).unpack(BigInt64Array, 5000)).toEqual(longs);
});

test("timers run during an endless exchange", async () => {
  const { a, b } = await startPair();
  let ticks = 0;
  const timer = setInterval(() => ticks++, 1);
  onTestFinished(() => clearInterval(timer));
  let rounds = 0;
  for (; ticks < 10 && rounds < 1e6; rounds++) {
    await a.send(b.tid, 1);
    await b.recv();
  }
  expect(rounds).toBeLessThan(1e6);
});

test.each([
  ["lanes: false", { lanes: false }],
  ["no lane library", { env: { PVM_ROOT: "/nonexistent" } }],
  ["PVM_MAX_SHARED=0", { env: { PVM_MAX_SHARED: "0" } }],
])("with %s the daemon carries everything", async (_, options) => {
  const machine = await startTaskMachine();
  const [a, b] = [await machine.join(), await machine.join(options)];
  await warmUp(a, b.tid, b);
  const resume = stopDaemon(machine);
  await a.send(b.tid, 1, ints(7));
  expect(await b.recv({ timeout: 50 })).toBeUndefined();
  resume();
  expect(firstInt(await b.recv())).toBe(7);
});

test("tasks that come and go leave no descriptor open", async () => {
  const { machine, a } = await startPair();
  const visit = async () => {
    const visitor = await machine.join();
    await warmUp(visitor, a.tid, a);
    await Promise.all([a.exited(visitor.tid), visitor.exit()]);
    await a.tasks();
    return readdirSync("/proc/self/fd").length;
  };
  const first = await visit();
  for (let round = 0; round < 10; round++) await visit();
  expect(await visit()).toBeLessThanOrEqual(first + 1);
});
