// A receiver that never reads, while every process has a cap on its memory and processor time.

import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { PvmOutOfRes, PvmSysErr } from "../../../src/api/errors.js";
import { Client, logOf } from "../../daemon/client.js";
import { succeed, until } from "../../support/process.js";
import { loader, startTaskMachine } from "../../task/support.js";

const MiB = 1 << 20;
const caps = [`--data=${400 * MiB}`, "--cpu=20"];
const program = (name) => join(import.meta.dirname, "programs", name);

async function floodFromC(machine, tid, lib) {
  const flood = await machine.build(program("flood.c"), { lib });
  const { stdout } = await machine.run("prlimit", [...caps, flood, String(tid)]);
  return stdout.split(" ").map(Number);
}

async function floodFromTypeScript(machine, tid) {
  const pvm = await machine.join();
  const body = new Uint8Array(50_000);
  let [sent, refusals, refusal] = [0, 0, undefined];
  for (; refusals < 100 && sent < 100 * MiB; await sleep(1)) {
    refusal = await pvm.send(tid, 1, body).catch((error) => error);
    refusals = refusal ? refusals + 1 : 0;
    sent += refusal ? 0 : body.length;
  }
  return [sent, refusal?.errno];
}

describe.each([
  ["C", "inside"],
  ["C", "outside"],
  ["TypeScript", "inside"],
  ["TypeScript", "outside"],
])("a %s task that waits %s PVM", (language, place) => {
  test.each([
    ["C", (machine, tid) => floodFromC(machine, tid, "ours"), PvmOutOfRes],
    ["TypeScript", floodFromTypeScript, PvmOutOfRes],
    ["stock", (machine, tid) => floodFromC(machine, tid, "stock"), PvmSysErr],
  ])("lives on, and a %s sender is refused", async (_, flood, refusal) => {
    const machine = await startTaskMachine({ env: { PVM_MAX_QUEUED: String(8 * MiB) } });
    await succeed("prlimit", [`--pid=${machine.pid}`, ...caps]);
    const command =
      language === "C"
        ? [await machine.build(program("deaf.c"))]
        : [process.execPath, "--import", loader, program("deaf.ts")];
    const { output } = machine.start("prlimit", [...caps, ...command, place]);
    const tid = Number(await until(() => output.stdout));

    const [sent, status] = await flood(machine, tid);
    expect(status).toBe(refusal);
    expect(sent).toBeLessThan(64 * MiB);
    expect(await (await machine.join()).isRunning(tid), output.stderr).toBe(true);
  });
});

test("a stock sender may go on once the receiver has caught up, or has ended", async () => {
  const machine = await startTaskMachine({ env: { PVM_MAX_QUEUED: String(MiB) } });
  const [sender, receiver] = [await Client.enrol(machine), await machine.join()];
  const send = async (megabytes) => {
    for (let i = 0; i < megabytes; i++) {
      sender.send(receiver.tid, 1, Buffer.alloc(MiB));
      await sender.settle();
      await receiver.tasks();
    }
  };
  void receiver.exited(receiver.tid).catch(() => {});
  for (let round = 0; round < 4; round++) {
    await send(4);
    for (let i = 0; i < 4; i++) expect((await receiver.recv()).byteLength).toBe(MiB);
  }
  await send(4);
  await receiver.exit();
  await sender.exitOf(receiver.tid);
  for (let i = 0; i < 16; i++) sender.send(receiver.tid, 1, Buffer.alloc(MiB));
  await sender.settle();
  expect(logOf(machine)).not.toContain("disconnected");
});
