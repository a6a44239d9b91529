import { statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PvmOutOfRes, PvmSysErr } from "../../src/api/errors.js";
import { Advice, DAEMON_MAGIC } from "../../src/api/extensions.js";
import { TM_CONFIG } from "../../src/api/tags.js";
import { logFilePath } from "../../src/wire/address.js";
import { LOCAL_DAEMON } from "../../src/wire/tid.js";
import { root, startMachine } from "../support/machine.js";
import { scratchFolder, start, until } from "../support/process.js";
import { buildActor } from "./actor.js";
import { Client, ints, logOf, NO_SINK, OUTPUT_TAG, residentMiB } from "./client.js";

const DATA = 1;
const MiB = 1 << 20;

async function withDeafTask(env) {
  const machine = await startMachine({ env });
  const [client, deaf] = [await Client.enrol(machine), await Client.enrol(machine)];
  deaf.socket.pause();
  return { machine, client, deaf };
}

async function startUnder(limit) {
  const dir = scratchFolder();
  const env = { ...process.env, PVM_TMP: dir, PVM_ALLOW_ROOT: "1" };
  const { output } = start("sh", ["-c", `${limit}; exec "$0"`, join(root, "lib/pvmd")], { env });
  await until(() => output.stdout);
  return { dir, env };
}

test("a message of PVM_MAX_MESSAGE bytes passes; a larger one ends its sender's connection, with the reason", async () => {
  const machine = await startMachine({ env: { PVM_MAX_MESSAGE: `${MiB}` } });
  const [sender, reader] = [await Client.enrol(machine), await Client.enrol(machine)];
  expect(sender.extension).toEqual([DAEMON_MAGIC, MiB]);
  sender.send(reader.tid, DATA, Buffer.alloc(MiB));
  sender.send(reader.tid, DATA, Buffer.alloc(MiB + 1));
  expect(await sender.advice()).toMatchObject({
    kind: Advice.cutOff,
    reason: expect.stringContaining("PVM_MAX_MESSAGE"),
  });
  await sender.closed;
  await reader.exitOf(sender.tid);
  expect(reader.inbox.map(({ fragments }) => fragments[0].length)).toEqual([MiB]);
});

test("a sender hears that a queue is full, then that it is open, and nothing is lost", async () => {
  const { client, deaf } = await withDeafTask({ PVM_MAX_QUEUED: `${MiB}` });
  for (let i = 0; i < 40; i++) client.send(deaf.tid, DATA, Buffer.alloc(64 << 10, i));
  expect(await client.advice()).toEqual({
    kind: Advice.queueFull,
    tid: deaf.tid,
    reason: expect.stringContaining("PVM_MAX_QUEUED"),
  });
  deaf.socket.resume();
  expect(await client.advice()).toMatchObject({ kind: Advice.queueOpen, tid: deaf.tid });
  for (let i = 0; i < 40; i++) expect((await deaf.receive(DATA)).fragments[0][0]).toBe(i);
});

test("a full queue opens when its task ends", async () => {
  const { client, deaf } = await withDeafTask({ PVM_MAX_QUEUED: `${MiB}` });
  client.send(deaf.tid, DATA, Buffer.alloc(2 * MiB));
  expect((await client.advice()).kind).toBe(Advice.queueFull);
  deaf.socket.destroy();
  expect((await client.advice()).kind).toBe(Advice.queueOpen);
});

test("a stock task that floods a deaf one gets an error and the reason, and the machine goes on", async () => {
  const { machine, client, deaf } = await withDeafTask({ PVM_MAX_QUEUED: `${4 * MiB}` });
  await buildActor(machine);
  const output = await client.run("actor", { args: ["flood", `${deaf.tid}`] });
  expect(output).toContain("(PVM_MAX_QUEUED) are waiting for t40002");
  expect(output).toContain(`send gave ${PvmSysErr}`);
  expect(logOf(machine)).toContain("disconnected t40003");
  deaf.socket.resume();
  await deaf.settle();
  expect(deaf.inbox.length * (64 << 10)).toBeLessThan(14 * MiB);
});

test("under a cap on memory, floods of several deaf tasks are refused before the daemon runs out", async () => {
  const machine = await startUnder("ulimit -d 500000");
  const actor = await buildActor(await startMachine());
  const client = await Client.enrol(machine);
  const floods = [1, 2, 3].map(async () => {
    const deaf = await Client.enrol(machine);
    deaf.socket.pause();
    return client.run(actor, { args: ["flood", `${deaf.tid}`] });
  });
  for (const output of await Promise.all(floods)) expect(output).toContain("the daemon is short of memory");

  const giant = await Client.enrol(machine);
  giant.socket.write(ints(client.tid, 0, 2 ** 30, 3 << 24).finish());
  expect((await giant.advice()).reason).toContain("no memory for a packet");
  expect(await client.run("/bin/echo", { args: ["well"] })).toBe("well\n");
});

test("a task that never reads its replies is disconnected", async () => {
  const { client, deaf } = await withDeafTask({ PVM_MAX_QUEUED: "10000" });
  for (let i = 0; i < 20_000; i++) deaf.send(LOCAL_DAEMON, TM_CONFIG);
  await client.exitOf(deaf.tid);
  expect((await client.call("task", { where: 0 })).tasks).toMatchObject([{ tid: client.tid }]);
});

test("the mailbox holds no more than PVM_MAX_QUEUED", async () => {
  const client = await Client.enrol(await startMachine({ env: { PVM_MAX_QUEUED: `${MiB}` } }));
  const entry = Buffer.alloc(600_000);
  expect([await client.put("a", entry), await client.put("a", entry), await client.put("b", entry)]).toEqual([
    0,
    0,
    PvmOutOfRes,
  ]);
});

test.each([
  ["/usr/bin/yes", []],
  ["/bin/cat", ["/dev/zero"]],
])(
  "a flood from %s stops filling the log at PVMDLOGMAX, and the daemon's own lines still get in",
  async (file, args) => {
    const machine = await startMachine({ env: { PVMDLOGMAX: "100000" } });
    const client = await Client.enrol(machine);
    await client.spawn(file, { args, output: NO_SINK });
    await until(() => logOf(machine).includes("no more task output will be logged"));
    await client.spawn("absent");
    expect(logOf(machine)).toContain('cannot spawn "absent"');
    expect(statSync(logFilePath(machine.env)).size).toBeLessThan(101_000);
  },
);

test("a flood for a collector that does not read holds up the writer, and loses nothing", async () => {
  const { machine, client, deaf } = await withDeafTask({ PVM_MAX_QUEUED: `${2 * MiB}` });
  const output = { tid: deaf.tid, context: 0, tag: OUTPUT_TAG };
  const [endless] = await client.spawn("/bin/cat", { args: ["/dev/zero"], output });
  // Unchecked, the first writer would pass at least as much as this second one, and all of it would pile up.
  await client.exitOf(
    ...(await client.spawn("/usr/bin/head", { args: ["-c400M", "/dev/zero"], output: NO_SINK })),
  );
  await client.call("sendsig", { tid: endless, signum: 9 });
  await client.exitOf(endless);
  const [bounded] = await client.spawn("/usr/bin/head", { args: ["-c5000000", "/dev/zero"], output });
  deaf.socket.resume();
  expect((await deaf.outputOf(endless)).length).toBeLessThan(3 * MiB);
  expect((await deaf.outputOf(bounded)).length).toBe(5_000_000);
  expect(residentMiB(machine.pid)).toBeLessThan(300);
});

test("out of descriptors, spawns and enrolments fail, and work again afterwards", async () => {
  const machine = await startUnder("ulimit -n 100");
  const client = await Client.enrol(machine);
  const results = await client.spawn("/bin/sleep", { args: ["100"], count: 100 });
  const tids = results.filter((result) => result > 0);
  expect(tids.length).toBeGreaterThan(10);
  expect(new Set(results.slice(tids.length))).toEqual(new Set([PvmOutOfRes]));
  expect(logOf(machine)).toContain("ulimit -n");

  const crowd = [];
  for (let i = 0; i < 100; i++) crowd.push(await Client.enrol(machine).catch(() => undefined));
  expect(crowd.at(-1)).toBeUndefined();
  for (const member of crowd) member?.socket.destroy();
  for (const tid of tids) await client.call("sendsig", { tid, signum: 9 });
  await client.exitOf(...tids, ...crowd.flatMap((member) => member?.tid ?? []));
  expect(await (await Client.enrol(machine)).run("/bin/echo", { args: ["well"] })).toBe("well\n");
});
