import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { all, program, startMember } from "../../groups/members.js";
import { compile } from "../../support/machine.js";
import { cli, succeed, until } from "../../support/process.js";
import { useCluster } from "../cluster/rig/machine.js";

const cluster = useCluster([{ name: "a" }, { name: "b" }, { name: "c" }]);
const built = (name) => join(cluster.bin, name);

beforeAll(async () => {
  await compile(program("member.c"), built("probe-ours"));
  await compile(program("member.c"), built("probe-stock"), { lib: "stock" });
  await compile(program("rounds.c"), built("probe-rounds"));
  await succeed(process.execPath, [cli, "cc", "-static", program("member.c"), "-o", built("probe-s390x")], {
    env: { ...process.env, CC: "s390x-linux-gnu-gcc" },
    timeout: 250_000,
  });
}, 300_000);

/** Members are written HOST or HOST:KIND. */
async function startGroup(...places) {
  await cluster.start("b\nc\n");
  const members = [];
  for (const [host, kind = "ours"] of places.map((place) => place.split(":"))) {
    const emulator = kind === "s390x" ? ["qemu-s390x"] : [];
    const start = (path) => {
      const running = cluster.box(host).start([...emulator, path]);
      return { child: running.child, output: running, ended: running.done };
    };
    const member = startMember({ start }, built(`probe-${kind}`));
    expect(await member.call("join")).toBe(`${members.length}`);
    members.push(member);
  }
  return members;
}

test("rounds of barriers and reductions stay apart across hosts", async () => {
  await cluster.start("b\nc\n");
  const hosts = ["b", "a", "c", "a", "b"];
  // The program counts arrivals in a file, so all its copies run in the shared folder.
  const command = ["env", "-C", cluster.network.shared, built("probe-rounds"), "5", "100"];
  const runs = await Promise.all(hosts.map((host) => cluster.box(host).run(command)));
  expect(runs.map(({ stdout, stderr }) => stdout + stderr)).toEqual(hosts.map(() => "done\n"));
});

test("longs are exact at every root, with stock members among them", async () => {
  const members = await startGroup("b", "a", "b:stock", "c", "a");
  const values = [-7, -(2 ** 40), 3, -1, 2 ** 33];
  for (const root of members.keys()) {
    const sums = await Promise.all(members.map((member, i) => member.call("sum", root, values[i])));
    expect(sums[root]).toBe(`0 ${values.reduce((a, b) => a + b)}`);
  }
});

test("a big-endian member takes part in barriers and in collectives on wide longs", async () => {
  const members = await startGroup("a", "a:s390x", "b");
  for (const value of [-5n, -(2n ** 40n)]) {
    expect(await all(members, "barrier", 3)).toEqual(["0", "0", "0"]);
    expect((await all(members, "sum", 1, value))[1]).toBe(`0 ${3n * value}`);
  }
});

test("a task on another host ends the barrier in shared memory by joining it", async () => {
  const [remote, ...local] = await startGroup("b", "a", "a");
  await remote.call("leave");
  await all(local, "barrier", 2);
  await all(local, "barrier", 2);
  await remote.call("join");
  expect(await all([remote, ...local], "size")).toEqual(["3", "3", "3"]);
  expect(await all([remote, local[1]], "barrier", 2)).toEqual(["0", "0"]);
  expect(await all([remote, ...local], "barrier", -1)).toEqual(["0", "0", "0"]);
});

test("a whole host's members may leave before the root of their reduction calls", async () => {
  const [root, ...others] = await startGroup("a", "b", "b", "c", "c");
  await all(others, "sum", 0, 10);
  await all(others.slice(0, 3), "leave");
  expect(await root.call("sum", 0, 1)).toBe("0 41");
});

test("the members of a lost host drop out", async () => {
  const [survivor] = await startGroup("a", "b", "b");
  expect(await survivor.call("size")).toBe("3");
  await cluster.signalDaemon("b", "KILL");
  await until(async () => (await survivor.call("size")) === "1");
});
