// A TypeScript task that runs out of something. It prints how each attempt ended.

import { execFileSync } from "node:child_process";
import { closeSync, openSync, readFileSync } from "node:fs";
import { enroll } from "pvm-ts";

const MiB = 1 << 20;
const [scenario, path] = process.argv.slice(2);
const lanes = path === "lane";

const setLimit = (limit) => execFileSync("prlimit", [`--pid=${process.pid}`, limit]);
const outcome = (promise) =>
  promise.then(
    () => "ok",
    (error) => error.code ?? String(error),
  );

function leaveMemory(bytes) {
  const used = 1024 * Number(/VmData:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1]);
  setLimit(`--data=${used + bytes}`);
}

const hoard = [];
function leaveDescriptors(spare) {
  try {
    for (;;) hoard.push(openSync("/dev/null", "r"));
  } catch {
    for (const descriptor of hoard.splice(0, spare)) closeSync(descriptor);
  }
}

/** Sends each way in turn, and checks what comes. */
async function exchange(a, b, rounds = 20, length = 3000) {
  for (let round = 0; round < rounds; round++, [a, b] = [b, a]) {
    await a.send(b.tid, 1, new Int32Array(length).fill(round));
    const items = (await b.recv({ tag: 1 })).unpack(Int32Array, length);
    if (items.some((item) => item !== round)) throw new Error(`round ${round} is damaged`);
  }
}

const pair = async () => [await enroll({ lanes }), await enroll({ lanes })];

const scenarios = {
  async enrol() {
    return [await outcome(enroll())];
  },

  async descriptors() {
    setLimit("--nofile=128");
    const outcomes = [];
    for (let spare = 0; spare < 10; spare++) {
      leaveDescriptors(30);
      const tasks = await pair();
      leaveDescriptors(spare);
      if (spare === 0) outcomes.push(await outcome(enroll()));
      await exchange(...tasks);
      for (const task of tasks) await task.exit();
    }
    return outcomes;
  },

  /** With a limit on file size, the kernel itself refuses shared memory. */
  async shared() {
    const [a, b] = await pair();
    await exchange(a, b);
    setLimit(`--fsize=${2 * MiB}`);
    for (let number = 0; number < 200; number++)
      await a.send(b.tid, 1, new Int32Array(200 * number + 1).fill(number));
    const numbers = [];
    while (numbers.length < 200)
      numbers.push((await b.recv()).unpack(Int32Array, 200 * numbers.length + 1).at(-1));
    return [numbers.every((number, index) => number === index) ? "ok" : "disordered"];
  },

  async packing() {
    const [a, b] = await pair();
    const huge = new Uint8Array(400 * MiB);
    await exchange(a, b);
    leaveMemory(200 * MiB);
    return [
      await outcome(a.send(a.tid, 2, huge)),
      await outcome(a.send([b.tid], 2, huge)),
      await outcome(a.send(b.tid, 2, (packer) => packer.pack(huge))),
      await outcome(exchange(a, b)),
    ];
  },

  /** The huge message cannot be kept while the receiver looks for a later one. */
  async receiving() {
    const pvm = await enroll({ lanes });
    const [sender] = await pvm.spawn(process.argv[1], { args: ["sending", path] });
    for (let round = 0; round < 8; round++) await pvm.send(sender, 1, await pvm.recv());
    leaveMemory(200 * MiB);
    await pvm.send(sender, 1);
    const unpackHuge = async () => (await pvm.recv({ tag: 2 })).unpack(Uint8Array, 1);
    return [await outcome(pvm.recv({ tag: 3 })), await outcome(unpackHuge())];
  },

  async sending() {
    const pvm = await enroll({ lanes });
    for (let round = 0; round < 8; round++) await Promise.all([pvm.send(pvm.parent, 1), pvm.recv()]);
    await pvm.recv();
    await pvm.send(pvm.parent, 2, new Uint8Array(400 * MiB));
    await pvm.send(pvm.parent, 3);
    return [];
  },
};

console.log((await scenarios[scenario]()).join(" "));
