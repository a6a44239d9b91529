import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PvmAlready, PvmDenied, PvmHostrNMstr, PvmNoTask, PvmOk } from "../../src/api/errors.js";
import * as tags from "../../src/api/tags.js";
import * as tev from "../../src/api/trace.js";
import { daemonOf, hostOf, LOCAL_DAEMON } from "../../src/wire/tid.js";
import { startMachine } from "../support/machine.js";
import { until } from "../support/process.js";
import { Client, ints, NO_SINK, OUTPUT_TAG, readInts, writeScript } from "./client.js";
import { startHost, startHosts } from "./in-process.js";

const TRACE_TAG = 9;

/** Reads a described trace event, passing over dictionaries and checking its marks and time. */
async function nextEvent(client) {
  const { body } = await client.receive(TRACE_TAG);
  const mark = body.int();
  if (mark === tev.TEV_MARK_DATA_ID) return nextEvent(client);
  expect(mark).toBe(tev.TEV_MARK_EVENT_DESC);
  const event = { id: body.int(), name: body.string() };
  for (let id; (id = body.int()) !== tev.TEV_MARK_EVENT_DESC_END;)
    event[id] = body.int() === tev.TEV_DATA_STRING ? body.string() : body.int();
  expect(Math.abs(event[tev.TEV_DID_TS] - Date.now() / 1000)).toBeLessThan(120);
  return event;
}

const execRequest = (parent, file, count) =>
  ints(parent)
    .string(file)
    .ints([0, count, ...Array(8).fill(0), 0, count]);

test("a resource manager hears of tasks and hosts, and starts tasks where it chooses", async () => {
  const [master, second, third] = await startHosts({}, {}, {});
  const manager = await Client.enrol(second);
  expect(await manager.call("sched")).toMatchObject({ previous: 0, master: { name: "h1" } });

  const user = await Client.enrol(third);
  expect(user.resourceManager).toBe(manager.tid);
  expect(await manager.receiveInts(tags.SM_EXECACK)).toEqual([1, user.tid]);

  writeScript(master.dir, "three", "exit 3");
  manager.send(daemonOf(master.tid), tags.SM_EXEC, execRequest(user.tid, "three", 1), { waitId: 77 });
  const { body, waitId } = await manager.receive(tags.SM_EXECACK);
  const [count, tid] = readInts(body);
  expect([waitId, count, hostOf(tid)]).toEqual([77, 1, master.tid]);
  expect((await manager.receiveInts(tags.SM_TASKX)).slice(0, 2)).toEqual([tid, 0x300]);

  user.send(LOCAL_DAEMON, tags.SM_EXEC, execRequest(0, "three", 1));
  expect(await user.receiveInts(tags.SM_EXECACK)).toEqual([1, PvmDenied]);

  third.fail();
  expect(await manager.receiveInts(tags.SM_HOSTX)).toEqual([daemonOf(third.tid)]);
});

test("a resource manager can hand over, and one that ends is forgotten", async () => {
  const host = await startHost();
  const [first, second, user] = await Promise.all([1, 2, 3].map(() => Client.enrol(host)));
  const manager = async () => (await user.call("getopt")).resourceManager;
  await first.call("sched");
  first.send(LOCAL_DAEMON, tags.SM_HANDOFF, ints(second.tid));
  await first.call("exit");
  expect(await manager()).toBe(second.tid);
  await second.call("exit");
  expect(await manager()).toBe(0);
});

test("a tasker gets the whole command; its tasks enrol by cookie and end on its word, or with it", async () => {
  const host = await startHost();
  const [tasker, user] = [await Client.enrol(host), await Client.enrol(host)];
  const path = writeScript(host.dir, "job", "");
  expect(await user.call("tasker", { on: 0 })).toEqual({ status: PvmNoTask });
  expect(await tasker.call("tasker", { on: 1 })).toEqual({ status: PvmOk });
  const tids = await user.spawn("job", { count: 2, args: ["x"], env: ["A=1"] });

  const { body } = await tasker.receive(tags.SM_STTASK);
  const strings = () => body.list(() => body.string());
  expect([body.ints(2), body.string(), strings()]).toEqual([[tids[0], 0], path, [path, "x"]]);
  const [cookie, ...env] = strings();
  expect([env, readInts(body)]).toEqual([["A=1"], [0, 2, 2]]);
  const worker = await Client.enrol(host, { cookie: Number(cookie.replace("PVMEPID=", "")) });
  expect(worker).toMatchObject({ tid: tids[0], parent: user.tid });

  const ending = ints(tids[0], 9, 0, 0, 0, 0);
  user.send(LOCAL_DAEMON, tags.SM_TASKX, ending);
  expect(await user.call("pstat", { tid: tids[0] })).toEqual({ status: PvmOk });
  tasker.send(LOCAL_DAEMON, tags.SM_TASKX, ending);
  expect(await user.outputOf(tids[0])).toBe("");
  tasker.socket.destroy();
  await user.exitOf(...tids);
});

test("a hoster, on the master only, is asked to start daemons; if it ends there are no results", async () => {
  const [master, other] = await startHosts({}, {});
  expect(await (await Client.enrol(other)).call("hoster", { on: 1 })).toEqual({ status: PvmHostrNMstr });
  const hoster = await Client.enrol(master);
  await hoster.call("hoster", { on: 1 });
  const plan = { tid: 0xc0000, options: "pw", login: "ada@far", command: "pvmd -s", vmid: "v" };

  const results = master.daemon.hoster.start([plan]);
  const { body, waitId } = await hoster.receive(tags.SM_STHOST);
  expect([...body.ints(2), ...[1, 2, 3, 4, 5].map(() => body.string())]).toEqual([
    1,
    plan.tid,
    "pw",
    "ada@far",
    "pvmd -s",
    "",
    "v",
  ]);
  hoster.send(LOCAL_DAEMON, tags.SM_STHOSTACK, ints(1, plan.tid).string("PvmCantStart"), { waitId });
  expect(await results).toEqual(new Map([[plan.tid, "PvmCantStart"]]));

  const unanswered = master.daemon.hoster.start([plan]);
  hoster.socket.destroy();
  expect(await unanswered).toEqual(new Map());
});

test("a tracer gets the events and output of later tasks on every host, until it ends", async () => {
  const [master, second, third] = await startHosts({}, {}, {});
  const tracer = await Client.enrol(second);
  const registration = ints(1, 0, TRACE_TAG, 0, OUTPUT_TAG).string("O".repeat(35)).ints([64, 1]);
  expect((await tracer.request(tags.TM_TRACER, registration)).int()).toBe(PvmOk);

  const user = await Client.enrol(third);
  expect(user.trace).toEqual({ tid: tracer.tid, context: 0, tag: TRACE_TAG });
  expect(await nextEvent(tracer)).toMatchObject({
    name: "newtask",
    [tev.TEV_DID_TID]: user.tid,
    [tev.TEV_DID_PT]: -1,
  });
  expect((await user.request(tags.TM_TRACER, registration)).int()).toBe(PvmAlready);

  writeScript(master.dir, "job", 'echo "$PVMTMASK $PVMTRCBUF"; exit 5');
  const [tid] = await user.spawn("job", { flags: 1, where: "h1", output: NO_SINK, env: ["PVMTRCBUF=0"] });
  expect(await tracer.outputOf(tid)).toBe(`${"O".repeat(35)} 64\n`);
  expect([await nextEvent(tracer), await nextEvent(tracer), await nextEvent(tracer)]).toMatchObject([
    { id: 75, name: "newtask", [tev.TEV_DID_TID]: tid, [tev.TEV_DID_PT]: user.tid, [tev.TEV_DID_TN]: "job" },
    { id: 77, name: "spntask", [tev.TEV_DID_PT]: user.tid },
    { id: 76, name: "endtask", [tev.TEV_DID_TST]: 0x500 },
  ]);

  tracer.socket.destroy();
  await until(async () => (await Client.enrol(third)).trace.tid === 0);
});

test("Debian's tracer records the daemon's events and a task's output", async () => {
  const machine = await startMachine();
  const client = await Client.enrol(machine);
  const tracer = machine.start("stdbuf", ["-o0", "/usr/bin/tracer", "-T", "events"]);
  await until(async () => (await client.get("###_PVM_TRACER_###")) > 0);
  const [tid] = await client.spawn("/bin/sh", { args: ["-c", "echo traced; exit 2"], output: NO_SINK });
  await client.exitOf(tid);
  await until(() => tracer.output.stdout.includes("Trace File Complete"));
  tracer.child.stdin.end("quit\n");
  const { stdout, stderr } = await tracer.ended;
  expect(stdout + stderr).not.toMatch(/Warning|Error/);
  const events = readFileSync(join(machine.dir, "events"), "utf8");
  for (const ending of [
    `${tid}, ${client.tid}, 0, [8] { "/bin/sh" }`,
    '"CREATION"',
    '"traced"',
    `${tid}, 512, `,
  ])
    expect(events).toContain(ending);
});

test("a task that changes its output sink is announced to the new one and ended for the old", async () => {
  const host = await startHost();
  const [task, first, second] = await Promise.all([1, 2, 3].map(() => Client.enrol(host)));
  for (const { tid } of [first, second]) {
    const settings = [
      [tags.TS_OUTTID, tid],
      [tags.TS_OUTTAG, OUTPUT_TAG],
    ].map(([option, value]) => ({ option, value: value.toString(16) }));
    await task.call("setopt", { settings });
  }
  await task.call("exit");
  for (const collector of [first, second])
    for (const record of [[tags.TO_NEW, 0], [tags.TO_SPAWN, 0], [tags.TO_EOF]])
      expect(await collector.receiveInts(OUTPUT_TAG)).toEqual([task.tid, ...record]);
});
