import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { useCluster } from "./rig/machine.js";

const cluster = useCluster([{ name: "a" }, { name: "b" }, { name: "c" }]);

/** A machine with worker 0 on b and worker 1 on c, both watched. */
async function startWorkers(env = {}) {
  const machine = await cluster.start("b\nc\n", { env });
  for (const line of ["spawn 1 1 b", "spawn 1 1 c", "watch 0", "watch 1"]) await machine.ask(line);
  return machine;
}

async function expectLossOfB(ask) {
  expect([await ask("task-gone"), await ask("host-gone")]).toEqual(["b", "b"]);
  expect(await ask("hosts")).toBe("a:1000 c:1000");
  expect(await ask("echo 1 7")).toBe("7");
}

test("a killed daemon's tasks give notices and leave their groups and mailbox entries", async () => {
  const { ask } = await startWorkers();
  const onC = cluster.probe("c");
  for (const line of ["spawn 1 1 b", "watch 0"]) await onC.ask(line);
  for (const line of ["post 0 5", "join 0"]) await ask(line);
  await cluster.signalDaemon("b", "KILL");
  await expectLossOfB(ask);
  expect([await onC.ask("task-gone"), await onC.ask("host-gone")]).toEqual(["b", "b"]);
  expect([await ask("fetch"), await ask("members")]).toEqual(["-32", "-19"]);
  expect(await ask("add b")).toBe("1: b");
});

test("a cut-off host is lost within the default limit, fails the calls on it, and ends its own tasks", async () => {
  const { ask } = await startWorkers();
  const [spawner, lister] = [cluster.probe("a"), cluster.probe("c")];
  await Promise.all([spawner.ask("hosts"), lister.ask("hosts")]);
  await cluster.network.drop("b");
  const cut = Date.now();
  const calls = Promise.all([ask("pstat 0"), spawner.ask("spawn 1 1 b"), lister.ask("mstat b")]);
  expect(await calls).toEqual(["-22", "-22", "-22"]);
  expect(Date.now() - cut).toBeLessThan(10_000);
  await expectLossOfB(ask);
  expect(await cluster.log()).toMatch(/lost host b: nothing was heard for 8.5 s/);
  await cluster.expectClean(["b"]);
});

test("PVM_HOST_TIMEOUT sets the limit, and a daemon that was frozen for longer gives up on waking", async () => {
  const { ask } = await startWorkers({ PVM_HOST_TIMEOUT: "4" });
  await cluster.signalDaemon("b", "STOP");
  await expectLossOfB(ask);
  expect(await cluster.log()).toMatch(/lost host b: nothing was heard for 3.4 s/);
  await cluster.signalDaemon("b", "CONT");
  await cluster.expectClean(["b"]);
});

test.each(["KILL", "TERM"])(
  "when the master gets SIG%s, the other hosts end their tasks and exit",
  async (signal) => {
    await startWorkers();
    await cluster.signalDaemon("a", signal);
    await cluster.expectClean(["b", "c"]);
  },
);

test.each([
  ["a partition", () => cluster.network.drop("b"), () => cluster.network.heal("b")],
  ["a frozen daemon", () => cluster.signalDaemon("b", "STOP"), () => cluster.signalDaemon("b", "CONT")],
  ["a frozen master", () => cluster.signalDaemon("a", "STOP"), () => cluster.signalDaemon("a", "CONT")],
  [
    "5% packet loss",
    () => cluster.network.drop("b", "numgen random mod 20 0"),
    () => cluster.network.heal("b"),
  ],
])("%s of three seconds loses and reorders nothing", async (_fault, begin, end) => {
  const { ask } = await startWorkers();
  await ask("stream 0 1 10");
  expect([await ask("answer 0"), await ask("answer 1")]).toEqual(["0", "10"]);
  await ask("stream 0 1 30000");
  await ask("stream 1 0 30000");
  await begin();
  await sleep(3000);
  await end();
  const answers = [
    await ask("answer 0"),
    await ask("answer 0"),
    await ask("answer 1"),
    await ask("answer 1"),
  ];
  expect(answers).toEqual(["0", "30000", "30000", "0"]);
  expect(await ask("hosts")).toBe("a:1000 b:1000 c:1000");
});

test("when the link between two other hosts breaks, one of them is removed, so that no loss is silent", async () => {
  const { ask } = await startWorkers({ PVM_HOST_TIMEOUT: "4" });
  await ask("stream 0 1 10");
  expect(await ask("answer 1")).toBe("10");
  await cluster.network.drop("b", "ip saddr 198.18.1.3", "ip daddr 198.18.1.3");
  const lost = await ask("host-gone");
  expect(await ask("hosts")).toBe({ b: "a:1000 c:1000", c: "a:1000 b:1000" }[lost]);
  await cluster.expectClean([lost]);
});

test("a task with a direct route to a cut-off host is not held up by it", async () => {
  const { ask } = await startWorkers({ PVM_HOST_TIMEOUT: "4" });
  for (const line of ["direct 0", "direct 1", "stream 1 0 2000"]) await ask(line);
  expect([await ask("answer 1"), await ask("answer 0")]).toEqual(["0", "2000"]);
  await cluster.network.drop("b");
  await ask("stream 1 0 20000");
  expect(await ask("answer 1")).toBe("0");
  await expectLossOfB(ask);
});

test("a launcher that hangs is given up on, and other hosts are still added", async () => {
  const rsh = cluster.network.write(
    "rsh",
    '#!/bin/sh\n[ "$1" = b ] && exec sleep 600\nexec ssh "$@"\n',
    0o755,
  );
  const { ask } = await cluster.start(undefined, { env: { PVM_RSH: rsh, PVM_START_TIMEOUT: "8" } });
  expect(await ask("add b,c")).toBe("1: -29 c");
  expect(await cluster.log()).toContain("cannot add b: rsh did not start a daemon in time");
  expect(await cluster.master.processes(/^sleep/)).toEqual([]);
});
