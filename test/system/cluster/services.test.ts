import { join } from "node:path";
import { expect, test } from "vitest";
import { arch, compile } from "../../support/machine.js";
import { programs, useCluster } from "./rig/machine.js";

const cluster = useCluster([{ name: "a" }, { name: "b" }, { name: "c" }]);
const names = (spawned) =>
  spawned
    .split(", ")
    .map((about) => about.split(" ")[0])
    .sort()
    .join(" ");

/** A machine with worker 0 on a, 1 on b and 2 on c. */
async function startWorkers(hostfile = "b\nc\n") {
  const machine = await cluster.start(hostfile);
  for (const name of ["a", "b", "c"]) await machine.ask(`spawn 1 1 ${name}`);
  return machine;
}

test("tasks are placed in turn, by host, by architecture and by complement", async () => {
  const { ask } = await cluster.start("b\nc\n");
  expect(names(await ask("spawn 6 0"))).toBe("a a b b c c");
  expect(names(await ask("spawn 2 1 c"))).toBe("c c");
  expect(names(await ask("spawn 2 33 b"))).toBe("a c");
  expect(names(await ask(`spawn 3 2 ${arch}`))).toBe("a b c");
  expect([await ask("spawn 1 2 CRAY"), await ask("spawn 1 1 nowhere")]).toEqual(["-6", "-6"]);
  expect(names(await cluster.probe("b").ask("spawn 2 33 ."))).toBe("a c");
});

test("faster hosts get more tasks", async () => {
  const { ask } = await cluster.start("b sp=3000\nc sp=2000\n");
  expect(names(await ask("spawn 6 0"))).toBe("a b b b c c");
});

test("task lists, signals, kills and exit notices cross hosts", async () => {
  const { ask } = await startWorkers();
  expect(await ask("tasks")).toBe("a a b c");
  expect(await cluster.probe("c").ask("tasks")).toBe("a a b c c");
  expect([await ask("pstat 1"), await ask("signal 1")]).toEqual(["0", "caught"]);
  await ask("watch 2");
  await ask("kill 2");
  expect([await ask("task-gone"), await ask("pstat 2")]).toEqual(["c", "-31"]);
});

test("output goes to the master's log, or to a task on any host that catches it", async () => {
  const { ask } = await startWorkers();
  await ask("say 1");
  await expect.poll(() => cluster.log(), { timeout: 30_000 }).toMatch(/\[t80001\] words from b/);

  const catcher = cluster.probe("b");
  for (const line of ["catch", "spawn 1 1 c", "say 0"]) await catcher.ask(line);
  catcher.process.child.stdin.end();
  const { stderr } = await catcher.process.done;
  expect(stderr.match(/^\[.*/gm)).toEqual(["[tc0002] BEGIN", "[tc0002] words from c", "[tc0002] EOF"]);
});

test("groups and the mailbox are one for the whole machine", async () => {
  const { ask } = await startWorkers();
  await ask("spawn 2 1 b");
  expect(await ask("reduce")).toBe("21");
  expect(await ask("post 1 42")).toBe("0");
  expect(await cluster.probe("c").ask("fetch")).toBe("42");
  await ask("watch 1");
  await ask("kill 1");
  await ask("task-gone");
  expect(await ask("fetch")).toBe("-32");
});

test("a multicast crosses the network once for each host", async () => {
  const { ask } = await cluster.start("b\nc\n");
  await ask("spawn 4 1 b");
  await ask("spawn 4 1 c");
  const before = await cluster.bytesSent("a");
  expect(await ask("multicast 1000000")).toBe(Array(8).fill(1_000_000).join(" "));
  expect(Math.round(((await cluster.bytesSent("a")) - before) / 1_000_000)).toBe(2);
});

test("a message of 200 MB crosses whole", async () => {
  const { ask } = await cluster.start("b\n");
  await ask("spawn 1 1 b");
  expect(await ask("multicast 200000000")).toBe("200000000");
});

test("messages between two other hosts keep their order and bypass the master", async () => {
  const { ask } = await startWorkers();
  const before = await cluster.bytesSent("a");
  await ask("stream 1 2 5000");
  expect(await ask("answer 2")).toBe("5000");
  expect((await cluster.bytesSent("a")) - before).toBeLessThan(1_000_000);
});

test.each(["ours", "stock"])(
  "a direct route joins our task to one linked with %s on another host",
  async (lib) => {
    const folder = join(cluster.network.write(`${lib}/.keep`, ""), "..");
    await compile(join(programs, "probe.c"), join(folder, "probe"), { lib });
    const { ask } = await startWorkers(`b\nc ep=${folder}\n`);
    for (const worker of [0, 2]) await ask(`direct ${worker}`);
    for (const [from, to] of [
      [0, 2],
      [2, 0],
    ]) {
      await ask(`stream ${from} ${to} 2000`);
      expect([await ask(`answer ${from}`), await ask(`answer ${to}`)]).toEqual(["0", "2000"]);
    }
    expect(await cluster.box("c").script("ss -Htnp state established")).toMatch(
      /198\.18\.1\.1:\d+ +users:\(\("probe"/,
    );
  },
);
