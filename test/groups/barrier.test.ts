import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { startMachine } from "../support/machine.js";
import { until } from "../support/process.js";
import { all, program, results, startGroup } from "./members.js";

describe.each([
  ["at the server", 0],
  ["in shared memory", 2],
])("a barrier %s", (_, earlierBarriers) => {
  async function three() {
    const group = await startGroup(["ours", "ours", "ours"]);
    for (let i = 0; i < earlierBarriers; i++) await all(group.members, "barrier", 3);
    return group;
  }

  test.each(["ours", "stock"])("waits for a newcomer (%s) when a member dies", async (lib) => {
    const { members, another } = await three();
    const [a, b, victim] = members;
    await a.block("barrier", 3);
    await b.block("barrier", 3);
    await victim.kill();
    const newcomer = await another(lib);
    await until(async () => (await newcomer.call("size")) === "2");
    expect(await newcomer.call("join")).toBe("2");
    expect([a.isWaiting(), b.isWaiting()]).toEqual([true, true]);
    expect(await newcomer.call("barrier", 3)).toBe("0");
    expect(await results([a, b])).toEqual(["0", "0"]);
    expect(await all([a, b, newcomer], "barrier", -1)).toEqual(["0", "0", "0"]);
  });

  test("counts a member that arrived and was then killed", async () => {
    const [victim, a, b] = (await three()).members;
    await victim.block("barrier", 3);
    await victim.kill();
    await until(async () => (await a.call("size")) === "2");
    expect(await all([a, b], "barrier", 3)).toEqual(["0", "0"]);
    expect(await all([a, b], "barrier", 2)).toEqual(["0", "0"]);
  });

  test("refuses a count that differs from a waiter's, and goes on", async () => {
    const [a, b, c] = (await three()).members;
    await a.block("barrier", 3);
    expect(await b.call("barrier", 2)).toBe("-3");
    expect(await all([b, c], "barrier", 3)).toEqual(["0", "0"]);
    expect(await a.result()).toBe("0");
  });

  test("takes a count below the group's size", async () => {
    const [a, b, c] = (await three()).members;
    expect(await all([a, c], "barrier", 2)).toEqual(["0", "0"]);
    expect(await b.call("barrier", 1)).toBe("0");
    expect(await all([a, b, c], "barrier", 3)).toEqual(["0", "0", "0"]);
  });

  test("is completed by a task that joins while others wait", async () => {
    const { members, another } = await three();
    const [a, b, idle] = members;
    await a.block("barrier", 3);
    await b.block("barrier", 3);
    const newcomer = await another();
    await newcomer.call("join");
    expect(await newcomer.call("barrier", 3)).toBe("0");
    expect(await results([a, b])).toEqual(["0", "0"]);
    expect(await all([a, b, idle, newcomer], "barrier", -1)).toEqual(["0", "0", "0", "0"]);
  });

  test("fails when a member leaves a frozen group", async () => {
    const { members } = await startGroup(["ours", "ours", "ours"]);
    await all(members, "freeze", 3);
    for (let i = 0; i < earlierBarriers; i++) await all(members, "barrier", 3);
    await members[0].block("barrier", 3);
    await members[1].call("leave");
    expect(await members[0].result()).toBe("-19");
    expect(await members[2].call("barrier", 3)).toBe("-19");
  });
});

test("a task that waits in shared memory still answers a stock task's request for a route", async () => {
  const { members, another } = await startGroup(["ours", "ours"]);
  const tid = await members[0].call("tid");
  await all(members, "barrier", 2);
  await members[0].block("barrier", 2);
  const outsider = await another("stock");
  await outsider.call("direct");
  expect(await outsider.call("send", tid, 1)).toBe("0");
  expect(await members[1].call("barrier", 2)).toBe("0");
  expect(await members[0].result()).toBe("0");
});

async function runRounds(machine, libs, ...args) {
  const paths = {};
  for (const lib of new Set(libs))
    paths[lib] = await machine.build(program("rounds.c"), { lib, name: `rounds-${lib}` });
  const runs = await Promise.all(
    libs.map((lib) => machine.run(paths[lib], [libs.length, ...args].map(String))),
  );
  expect(runs.map(({ stdout, stderr }) => stdout + stderr)).toEqual(libs.map(() => "done\n"));
}

const ours = (count) => Array(count).fill("ours");

test("barriers and reductions among our own tasks leave the daemon alone", async () => {
  const machine = await startMachine();
  const reads = () => Number(/^syscr: (\d+)/m.exec(readFileSync(`/proc/${machine.pid}/io`, "utf8"))[1]);
  const before = reads();
  await runRounds(machine, ours(4), 2000);
  // Through the server, the barriers alone would take 8,000.
  expect(reads() - before).toBeLessThan(2000);
});

test("nobody is released early while another task keeps joining and leaving", async () => {
  const machine = await startMachine();
  const churn = machine.start(await machine.build(program("rounds.c")), ["churn"]);
  await runRounds(machine, ours(5), 2000);
  churn.child.stdin.end();
  expect(await churn.ended).toMatchObject({ status: 0, stdout: "" });
});

test("no wake-up is lost, however long the last member takes", async () => {
  await runRounds(await startMachine(), ours(4), 200, "pause");
});

test("what was sent before a barrier can be received after it without waiting", async () => {
  await runRounds(await startMachine(), ours(6), 500, "send");
});

test.each(["ours", "stock"])("stock and our members meet and reduce on %s daemon", async (daemon) => {
  await runRounds(await startMachine({ daemon }), ["ours", "stock", "ours", "stock"], 200);
});
