import { describe, expect, test } from "vitest";
import { until } from "../support/process.js";
import { all, startGroup } from "./members.js";

const OURS = ["ours", "ours", "ours"];

describe.each(["ours", "stock"])("on %s daemon", (daemon) => {
  test.each([0, 2])("two reductions with one tag keep their rounds apart, at root %i", async (root) => {
    const [coordinator, fast, slow] = (await startGroup(OURS, daemon)).members;
    await fast.call("sum", root, 1);
    await fast.call("sum", root, 1000);
    const round = async (value) => (await all([coordinator, slow], "sum", root, value))[root / 2];
    expect(await round(10)).toBe("0 21");
    expect(await round(10000)).toBe("0 21000");
  });

  test.each([-1n, 3000000000n, -5000000000000n])("collectives on the long %s are exact", async (value) => {
    const { members } = await startGroup(OURS, daemon);
    expect((await all(members, "sum", 1, value))[1]).toBe(`0 ${3n * value}`);
    expect((await all(members, "gather", 2, value))[2]).toBe(`0 ${value} ${value} ${value}`);
    expect(await all(members, "scatter", 0, value)).toEqual([1n, 2n, 3n].map((n) => `0 ${n * value}`));
  });

  test("look-ups follow gaps in the instances", async () => {
    const [a, b, c] = (await startGroup(OURS, daemon)).members;
    const tid = await c.call("tid");
    expect(await a.call("size")).toBe("3");
    await b.call("leave");
    expect(await a.call("size")).toBe("2");
    expect(await a.call("gettid", 1)).toBe("-21");
    expect(await a.call("gettid", 2)).toBe(tid);
    expect(await b.call("getinst", tid)).toBe("2");
    expect(Number(await a.call("getinst", -1))).toBeGreaterThan(0);
    expect((await all([a, c], "sum", 2, 4))[1]).toBe("0 8");
  });

  test("a gap fails a gather and a scatter without leaving anything behind", async () => {
    const [a, b, c] = (await startGroup(OURS, daemon)).members;
    await b.call("leave");
    expect((await all([a, c], "gather", 0, 1))[0]).toBe("-21");
    expect(await all([a, c], "scatter", 0, 1)).toEqual(["-21", "-5"]);
    await b.call("join");
    expect((await all([a, b, c], "gather", 0, 2))[0]).toBe("0 2 2 2");
  });

  test("a frozen group's members can finish after one has left", async () => {
    const { members } = await startGroup(OURS, daemon);
    expect(await all(members, "freeze", 3)).toEqual(["3", "3", "3"]);
    await members[2].call("sum", 0, 5);
    await members[2].call("leave");
    expect((await all(members.slice(0, 2), "sum", 0, 1))[0]).toBe("0 7");
    expect(await members[0].call("size")).toBe("3");
    expect(await members[2].call("size")).toBe("2");
  });
});

test("a stock root gets our negative and wide longs exactly", async () => {
  const [root, a, b] = (await startGroup(["stock", "ours", "ours"])).members;
  await a.call("gather", 0, -4);
  await b.call("gather", 0, 2 ** 40);
  expect(await root.call("gather", 0, 1)).toBe(`0 1 -4 ${2 ** 40}`);
});

test("a failure of the user's function reaches the root, and spoils no later call", async () => {
  const { members } = await startGroup(OURS);
  expect(await all(members, "refuse", 2, 1)).toEqual(["-3", "0", "-5"]);
  expect((await all(members, "sum", 2, 2))[2]).toBe("0 6");
});

test("members may leave as soon as their part is sent", async () => {
  const [root, ...others] = (await startGroup(OURS)).members;
  for (const [index, member] of others.entries()) {
    await member.call("sum", 0, 10);
    await member.call("gather", 0, index + 2);
    await member.call("leave");
  }
  expect(await root.call("sum", 0, 1)).toBe("0 21");
  expect(await root.call("gather", 0, 1)).toBe("0 1 2 3");
  expect(await root.call("sum", 0, 1)).toBe("0 1");
});

test("the root of a scatter may leave before the others call", async () => {
  const [root, ...others] = (await startGroup(OURS)).members;
  await root.call("scatter", 0, 10);
  await root.call("leave");
  expect(await all(others, "scatter", 0, 0)).toEqual(["0 20", "0 30"]);
});

test("a root does not wait for ever for a member that was killed", async () => {
  const [root, victim] = (await startGroup(["ours", "ours"])).members;
  await root.block("sum", 0, 1);
  await victim.kill();
  expect(await root.result()).toBe("-21");
});

test("an outsider sees a group go and another take its place in shared memory", async () => {
  const { members, another } = await startGroup(["ours"]);
  const outsider = await another();
  expect(await outsider.call("size")).toBe("1");
  await members[0].kill();
  await until(async () => (await outsider.call("size")) === "-19");
  await outsider.call("join other");
  expect(await outsider.call("size")).toBe("-19");
  expect(await outsider.call("size other")).toBe("1");
});
