import { expect, test } from "vitest";
import { PvmNoParent, PvmNoTask, PvmNotImpl } from "../../src/api/errors.js";
import { encodeMessage } from "../../src/wire/frame.js";
import { makeMessage } from "../../src/wire/message.js";
import { Unpacker } from "../../src/wire/unpacker.js";
import { startMachine } from "../support/machine.js";
import { until } from "../support/process.js";
import { buildActor } from "./actor.js";
import { Client, ints, isRunning, NO_SINK, writeScript } from "./client.js";

const DATA = 1;
const NOTICE = 2;

async function withActor() {
  const machine = await startMachine();
  await buildActor(machine);
  return { machine, client: await Client.enrol(machine) };
}

test("an exit notice follows the last message of a killed task, even while others write to it", async () => {
  const { client } = await withActor();
  const count = 1500;
  for (let round = 0; round < 10; round++) {
    const [tid] = await client.spawn("actor", { args: ["burst-and-die", `${count}`], output: NO_SINK });
    client.notify(1, NOTICE, [tid]);
    const noise = setInterval(() => client.send(tid, DATA));
    await until(() => client.inbox.some(({ tag }) => tag === NOTICE));
    clearInterval(noise);
    const values = client.inbox.splice(0).map((message) => new Unpacker(message).int());
    expect(values).toEqual([...Array(count).keys(), tid]);
  }
});

test("a write to a task that has gone does not lose what that task sent", async () => {
  const machine = await startMachine();
  const [reader, writer] = [await Client.enrol(machine), await Client.enrol(machine)];
  // With the daemon stopped, it finds the message for the writer before it finds the writer's own.
  process.kill(machine.pid, "SIGSTOP");
  await reader.send(writer.tid, DATA);
  await writer.send(reader.tid, DATA, ints(42));
  writer.socket.destroy();
  await writer.closed;
  process.kill(machine.pid, "SIGCONT");
  expect(await reader.receiveInts(DATA)).toEqual([42]);
});

test("half a message from a task that dies reaches nobody", async () => {
  const machine = await startMachine();
  const [reader, writer] = [await Client.enrol(machine), await Client.enrol(machine)];
  const frame = Buffer.concat(
    encodeMessage(makeMessage({ destination: reader.tid, tag: DATA }, Buffer.alloc(9000))),
  );
  writer.socket.end(frame.subarray(0, 5000));
  await reader.exitOf(writer.tid);
  expect(reader.inbox).toEqual([]);
});

test("sends and multicasts of every size keep their order, bytes and true source", async () => {
  const machine = await startMachine();
  const [sender, ...readers] = await Promise.all([1, 2, 3].map(() => Client.enrol(machine)));
  const tids = readers.map(({ tid }) => tid);
  const bodies = [0, 4, 2000, 2048, 4096, 5000, 8, 70_000, 5 << 20, 12].map((size, i) =>
    Buffer.alloc(size, i),
  );
  bodies.forEach((body, i) => {
    if (i % 2) sender.multicast([...tids, 0x4ffff, 0x80001], DATA, body);
    else for (const tid of tids) sender.send(tid, DATA, body, { source: 0x40099 });
  });
  for (const reader of readers)
    for (const body of bodies) {
      const { source, destination, fragments } = await reader.receive(DATA);
      expect([source, destination, Buffer.concat(fragments).equals(body)]).toEqual([
        sender.tid,
        reader.tid,
        true,
      ]);
    }
});

test("tasks that start, enrol and end while others are being started keep their TIDs and output", async () => {
  const { client } = await withActor();
  const spawns = [1, 2, 3, 4].map(() => client.spawn("actor", { args: ["enrol"], count: 50 }));
  const tids = (await Promise.all(spawns)).flat();
  for (const tid of tids) expect(await client.outputOf(tid)).toBe(`${tid}\n`);
  await client.exitOf(...tids);
});

test("a task that leaves but keeps running is reported, and its process is left alone", async () => {
  const { client } = await withActor();
  const [tid] = await client.spawn("actor", { args: ["leave-and-linger"] });
  const [pid] = await client.receiveInts(DATA);
  await client.exitOf(tid);
  expect(await client.call("pstat", { tid })).toEqual({ status: PvmNoTask });
  expect(isRunning(pid)).toBe(true);
});

test("a task that enrols again is a new task, and the old one has ended", async () => {
  const { client } = await withActor();
  const [tid] = await client.spawn("actor", { args: ["leave-and-return"] });
  const { source, body } = await client.receive(DATA);
  expect([source, body.int()]).toEqual([tid + 1, PvmNoParent]);
  expect(await client.call("pstat", { tid })).toEqual({ status: PvmNoTask });
});

test("a task ends with its process, although a forked copy holds its socket", async () => {
  const { client } = await withActor();
  const [tid] = await client.spawn("actor", { args: ["die-leaving-a-fork"] });
  await client.exitOf(tid);
  expect(client.inbox.filter(({ source }) => source === tid)).toHaveLength(1);
});

test("a wrapper's child is the task: it gets the signals, and outlives the wrapper", async () => {
  const { machine, client } = await withActor();
  writeScript(machine.dir, "wrapper", "echo $$; ./actor wait & while [ ! -e go ]; do sleep 0.02; done");
  const [tid] = await client.spawn("wrapper");
  const [pid] = await client.receiveInts(DATA);
  const wrapperPid = client.inbox
    .map((record) => /(\d+)\n/.exec(`${record.fragments[0]}`)?.[1])
    .find(Boolean);
  writeScript(machine.dir, "go", "");
  await until(() => !isRunning(wrapperPid));
  expect((await client.call("task", { where: tid })).tasks).toMatchObject([{ tid, pid }]);
  await client.call("sendsig", { tid, signum: 15 });
  expect(await client.outputOf(tid)).toBe(`${wrapperPid}\n`);
  await until(() => !isRunning(pid));
});

test("an unknown request is answered, so that its sender does not wait for ever", async () => {
  const client = await Client.enrol(await startMachine());
  expect((await client.request(0x80010fff | 0)).int()).toBe(PvmNotImpl);
});
