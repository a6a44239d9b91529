import { describe, expect, test } from "vitest";
import { daemons, ints, program, pvmError, startTaskMachine } from "./support.js";

async function startGroup(size, options = {}) {
  const machine = await startTaskMachine(options);
  const tasks = [];
  while (tasks.length < size) tasks.push(await machine.join());
  // Joined from the highest tid down, so that instance 0 is not the task that coordinates a reduction.
  const groups = tasks.reverse().map((task) => task.group("team"));
  for (const [instance, group] of groups.entries()) expect(await group.join()).toBe(instance);
  return { tasks, groups, each: (call) => Promise.all(groups.map(call)) };
}

describe.each(daemons)("on %s daemon", (daemon) => {
  test.each(["stock", "ours"])("collectives work with members on %s C library", async (lib) => {
    const machine = await startTaskMachine({ daemon });
    await machine.build(program("member.c"), { lib });
    const pvm = await machine.join();
    const group = pvm.group("team");
    await group.join();
    await pvm.spawn("member", { count: 3 });
    await group.barrier(4);
    const gathered = ints(10, -11, 12, -13, 14, -15, 16, -17);
    for (const root of [0, 1]) {
      const sum = await group.reduce("sum", ints(1), { tag: 1, root });
      const part = await group.scatter(Int32Array, 2, { tag: 2, root, data: gathered.map(Math.abs) });
      const all = await group.gather(ints(part[0], -part[1]), { tag: 3, root });
      expect([sum, all]).toEqual(root === 0 ? [ints(10), gathered] : [undefined, undefined]);
      await group.barrier(4);
    }
    expect((await pvm.recv({ tag: 4 })).unpack(Int32Array, 9)).toEqual(ints(10, ...gathered));
  });

  test("membership is reported, frozen and given up", async () => {
    const { tasks, groups, each } = await startGroup(2, { daemon });
    const [group] = groups;
    expect(await group.members()).toEqual(tasks.map(({ tid }) => tid));
    expect([await group.tidOf(1), await group.instanceOf(tasks[1].tid)]).toEqual([tasks[1].tid, 1]);
    await expect(group.join()).rejects.toEqual(pvmError("PvmDupGroup", "team"));
    await expect(group.tidOf(5)).rejects.toEqual(pvmError("PvmNoInst"));
    await each((member) => member.freeze());
    expect(await group.size()).toBe(2);
    {
      await using other = tasks[0].group("other");
      await other.join();
    }
    await expect(tasks[0].group("other").size()).rejects.toEqual(pvmError("PvmNoGroup"));
  });
});

test("reductions are exact, and rounds with one tag do not mix", async () => {
  const { each } = await startGroup(3);
  const reduce = async (reduction, dataOf) =>
    (await each((group, instance) => group.reduce(reduction, dataOf(instance), { tag: 1 })))[0];
  expect(await reduce("sum", (n) => BigInt64Array.of(2n ** 60n + BigInt(n), -1n))).toEqual(
    BigInt64Array.of(3n * 2n ** 60n + 3n, -3n),
  );
  expect(await reduce("product", () => ints(0x7fffffff))).toEqual(ints(0x7fffffff));
  expect(await reduce("min", (n) => Float32Array.of(n, -n))).toEqual(Float32Array.of(0, -2));
  expect(await reduce("max", (n) => Int16Array.of(n, -n))).toEqual(Int16Array.of(2, 0));
  const largest = (best, next) => (next[0] > best[0] ? next : best);
  expect(await reduce(largest, (n) => Float64Array.of([3, 9, 5][n], n))).toEqual(Float64Array.of(9, 1));

  const [sums] = await each(async (group, instance) => {
    const results = [];
    for (let round = 0; round < 30; round++)
      results.push((await group.reduce("sum", ints(round * instance), { tag: 1 }))?.[0]);
    return results;
  });
  expect(sums).toEqual(Array.from({ length: 30 }, (_, round) => 3 * round));
});

test("a reduction counts a member that has sent its part and left", async () => {
  const { groups } = await startGroup(3);
  await groups[0].reduce("sum", ints(1), { tag: 1, root: 2 });
  await groups[0].leave();
  await groups[1].reduce("sum", ints(10), { tag: 1, root: 2 });
  expect(await groups[2].reduce("sum", ints(100), { tag: 1, root: 2 })).toEqual(ints(111));
});

test("a member that fails leaves nobody waiting", async () => {
  const { each } = await startGroup(3);
  const outcome = (promise) => promise.catch((error) => error.code ?? error.name);
  const broken = () => JSON.parse("{");
  expect(await each((group) => outcome(group.reduce(broken, ints(1), { tag: 1 })))).toEqual([
    "PvmNoData",
    undefined,
    "SyntaxError",
  ]);
  expect(await each((group) => outcome(group.scatter(Int32Array, 2, { tag: 2, data: ints(1) })))).toEqual([
    "PvmBadParam",
    "PvmNoData",
    "PvmNoData",
  ]);
  expect((await each((group) => group.reduce("sum", ints(2), { tag: 1 })))[0]).toEqual(ints(6));
});
