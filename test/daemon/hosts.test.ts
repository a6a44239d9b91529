// Every service, across hosts.

import { expect, test } from "vitest";
import * as pvm from "../../src/api/constants.js";
import { PvmHostFail, PvmNoHost, PvmNoTask, PvmNotFound, PvmOk } from "../../src/api/errors.js";
import { Advice } from "../../src/api/extensions.js";
import { TM_HALT, TM_HOSTSYNC } from "../../src/api/tags.js";
import { hostNumberOf, LOCAL_DAEMON } from "../../src/wire/tid.js";
import { Unpacker } from "../../src/wire/unpacker.js";
import { until } from "../support/process.js";
import { Client, ints, NO_SINK, OUTPUT_TAG } from "./client.js";
import { startHosts } from "./in-process.js";

const DATA = 1;
const NOTICE = 2;
const on = (where) => ({ flags: pvm.PvmTaskHost, where });

async function threeHosts(...plans) {
  const hosts = await startHosts(...[0, 1, 2].map((i) => plans[i] ?? {}));
  return { hosts, clients: await Promise.all(hosts.map((host) => Client.enrol(host))) };
}

async function placement(client, options) {
  const results = await client.spawn("/bin/true", { output: NO_SINK, ...options });
  return results.map((result) => (result < 0 ? result : hostNumberOf(result)));
}

test("tasks are placed in rotation, or by host, architecture and complement", async () => {
  const { clients } = await threeHosts({}, {}, { env: { PVM_ARCH: "S390" } });
  const place = (flags, where, count) => placement(clients[1], { flags, where, count });
  expect([...(await place(0, "", 2)), ...(await place(0, "", 4))]).toEqual([1, 2, 3, 1, 2, 3]);
  expect(await place(pvm.PvmTaskHost, "h3", 2)).toEqual([3, 3]);
  expect(await place(pvm.PvmTaskHost, ".", 1)).toEqual([2]);
  expect(await place(pvm.PvmTaskHost | pvm.PvmHostCompl, ".", 4)).toEqual([1, 3, 1, 3]);
  expect(await place(pvm.PvmTaskArch, "S390", 1)).toEqual([3]);
  expect(await place(pvm.PvmTaskArch | pvm.PvmHostCompl, "S390", 2)).toEqual([1, 2]);
  expect(await place(pvm.PvmTaskHost, "h4", 2)).toEqual([PvmNoHost, PvmNoHost]);
});

test("a faster host gets its share of tasks", async () => {
  const { clients } = await threeHosts({ speed: 1000 }, { speed: 3000 }, { speed: 2000 });
  expect((await placement(clients[0], { count: 12 })).sort().join("")).toBe("112222223333");
});

test("a task elsewhere is listed, signalled and mourned, after its output", async () => {
  const { hosts, clients } = await threeHosts();
  const client = clients[1];
  const [tid] = await client.spawn("/bin/sh", { ...on("h3"), args: ["-c", "echo $HOST; exec sleep 100"] });
  const list = async (where) => (await client.call("task", { where })).tasks.map((task) => task.tid);
  expect(await list(0)).toEqual([...clients.map((other) => other.tid), tid]);
  expect(await list(hosts[2].tid)).toEqual([clients[2].tid, tid]);
  expect(await list(tid)).toEqual([tid]);
  expect(await client.call("pstat", { tid })).toEqual({ status: PvmOk });

  await until(() => client.inbox.length === 3);
  client.notify(pvm.PvmTaskExit, NOTICE, [tid]);
  await client.call("sendsig", { tid, signum: 9 });
  await until(() => client.inbox.at(-1).tag === NOTICE);
  expect(client.inbox.map(({ tag }) => tag)).toEqual([...Array(4).fill(OUTPUT_TAG), NOTICE]);
  expect(await client.outputOf(tid)).toBe("h3\n");
  expect(await client.call("pstat", { tid })).toEqual({ status: PvmNoTask });
  await client.exitOf(tid);
});

test("uncollected output and the reason for a failed spawn reach the master", async () => {
  const { hosts, clients } = await threeHosts();
  await clients[1].spawn("/bin/echo", { ...on("h3"), args: ["far"], output: NO_SINK });
  await clients[1].spawn("absent", on("h3"));
  await until(() => hosts[0].printed === "[tc0002] far\n");
  await until(() => hosts[0].log.some((line) => line.includes(`on h3 for t80001: searched ${hosts[2].dir}`)));
});

test("a multicast crosses to each host once, in order with other messages and the exit notice", async () => {
  const { hosts, clients } = await threeHosts();
  const [sender] = clients;
  const readers = [
    ...clients.slice(1),
    ...(await Promise.all([0, 1, 1, 2].map((i) => Client.enrol(hosts[i])))),
  ];
  for (const reader of readers) {
    reader.notify(pvm.PvmTaskExit, NOTICE, [sender.tid]);
    await reader.call("pstat", { tid: sender.tid });
  }
  const before = hosts[0].bytesSent;
  const tids = readers.map(({ tid }) => tid);
  for (const tid of tids) sender.send(tid, DATA, ints(1));
  sender.multicast(tids, DATA, ints(2).bytes(Buffer.alloc(1e6)));
  for (const tid of tids) sender.send(tid, DATA, ints(3));
  await sender.call("exit");
  for (const { inbox } of readers) {
    await until(() => inbox.length === 4);
    expect(inbox.map((message) => new Unpacker(message).int())).toEqual([1, 2, 3, sender.tid]);
  }
  expect(Math.round((hosts[0].bytesSent - before) / 1e6)).toBe(2);
});

test("the mailbox is one for the machine, and contexts are unique in it", async () => {
  const { hosts, clients } = await threeHosts();
  const waiting = clients[1].get("key", pvm.PvmMboxWaitForInfo);
  await clients[2].put("key", 5);
  await clients[2].put("lasting", 6, pvm.PvmMboxPersistent);
  expect(await waiting).toBe(5);
  const contexts = await Promise.all(clients.map((client) => client.call("context", { context: 0 })));
  expect(new Set(contexts.map(({ result }) => result)).size).toBe(3);
  hosts[2].fail();
  expect([await clients[1].get("key"), await clients[1].get("lasting")]).toEqual([PvmNotFound, 6]);
});

test("when a host is lost, waiting calls fail and notices and the end of output come", async () => {
  const { hosts, clients } = await threeHosts();
  const [, client, victim] = clients;
  const lost = hosts[2];
  const [sleeper] = await client.spawn("/bin/sleep", { ...on("h3"), args: ["100"] });
  client.notify(pvm.PvmHostDelete, NOTICE, [victim.tid]);
  const exits = client.exitOf(sleeper, victim.tid);
  lost.stall();
  const calls = Promise.all([
    placement(client, { count: 3 }),
    client.call("mstat", { host: "h3" }),
    client.call("task", { where: lost.tid }),
    client.call("task", { where: 0 }).then(({ tasks }) => tasks.some(({ tid }) => tid === victim.tid)),
    client.request(TM_HOSTSYNC, ints(lost.tid)).then((reply) => reply.int()),
  ]);
  await client.settle();
  lost.fail();
  expect(await calls).toEqual([
    [1, 2, PvmHostFail],
    { status: PvmHostFail },
    PvmHostFail,
    false,
    PvmHostFail,
  ]);
  await exits;
  expect(await client.receiveInts(NOTICE)).toEqual([victim.tid]);
  expect(await client.outputOf(sleeper)).toBe("");
  expect(await client.call("mstat", { host: "h3" })).toEqual({ status: PvmNoHost });
});

test("new hosts are announced as often as was asked", async () => {
  const { hosts, clients } = await threeHosts();
  const [client] = clients;
  client.notify(pvm.PvmHostAdd, NOTICE, [], 2);
  await client.settle();
  for (const tid of [0x100000, 0x140000, 0x180000]) {
    hosts.push({ post: () => {} });
    hosts[0].daemon.hosts.add([{ ...hosts[0].daemon.hosts.self, tid }]);
  }
  await client.settle();
  expect(client.inbox.map((notice) => new Unpacker(notice).ints(2))).toEqual([
    [1, 0x100000],
    [1, 0x140000],
  ]);
});

test.each(["receiver", "link"])(
  "a sender hears when a far %s stops taking messages, and when it resumes",
  async (what) => {
    const limited = { env: { PVM_MAX_QUEUED: "1000000" } };
    const { hosts, clients } = await threeHosts(limited, what === "link" ? {} : limited);
    const [sender, reader] = clients;
    if (what === "link") hosts[1].stall();
    else reader.socket.pause();
    for (let i = 0; i < 30; i++) {
      sender.send(reader.tid, DATA, Buffer.alloc(1e5, i));
      await sender.settle();
    }
    expect(await sender.advice()).toMatchObject({ kind: Advice.queueFull, tid: reader.tid });
    hosts[1].resume();
    reader.socket.resume();
    expect(await sender.advice()).toMatchObject({ kind: Advice.queueOpen, tid: reader.tid });
    for (let i = 0; i < 30; i++) expect((await reader.receive(DATA)).fragments[0][0]).toBe(i);
  },
);

test("a halt anywhere goes to the master", async () => {
  const { hosts, clients } = await threeHosts();
  clients[2].send(LOCAL_DAEMON, TM_HALT);
  await until(() => hosts[0].halted);
});
