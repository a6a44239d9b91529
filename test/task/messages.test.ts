import { existsSync } from "node:fs";
import { getEventListeners } from "node:events";
import { describe, expect, test } from "vitest";
import { until } from "../support/process.js";
import { collect, daemons, firstInt, ints, program, pvmError, startTaskMachine } from "./support.js";

const Point = {
  tag: 7,
  pack: (packer, { name, at }) => packer.pack(name, Float64Array.from(at)),
  unpack: (unpacker) => ({ name: unpacker.unpackString(), at: [...unpacker.unpack(Float64Array, 2)] }),
};

async function startPair(options = {}) {
  const machine = await startTaskMachine(options);
  return { machine, a: await machine.join(), b: await machine.join() };
}

describe.each(daemons)("on %s daemon", (daemon) => {
  test("a lone script spawns a C worker and reads its answer", async () => {
    const machine = await startTaskMachine({ daemon });
    await machine.build(program("sum.c"), { lib: "stock" });
    expect(await machine.runScript("sum-master.ts")).toMatchObject({
      status: 0,
      stdout: "Float64Array(1) [ 6 ]\n",
    });
  });

  test.each([
    ["stock", []],
    ["stock", ["direct"]],
    ["ours", []],
    ["ours", ["direct"]],
  ])("every type goes to and from %s C library %j", async (lib, args) => {
    const machine = await startTaskMachine({ daemon });
    await machine.build(program("every-type.c"), { lib });
    const pvm = await machine.join();
    const [peer] = await pvm.spawn("every-type", { args });
    const items = (step, long) => [
      Uint8Array.of(1, 2, 3, 4, 250 + step),
      Int16Array.of(-300 + step),
      Uint16Array.of(65000 + step),
      ints(-70000 + step),
      Uint32Array.of(4e9 + step),
      BigInt64Array.of(long + BigInt(step)),
      Float32Array.of(0.5, -2.25 + step),
      step ? "Iéllo" : "Héllo",
      Float64Array.of(Math.PI + step),
    ];
    for (let round = 0; round < 20; round++) {
      const [encoding, long] = round % 2 ? ["raw", -(2n ** 60n)] : ["xdr", 123n];
      await pvm.send(peer, round % 2, items(0, long), { encoding });
      const reply = await pvm.recv({ from: peer });
      for (const item of items(1, long))
        expect(
          typeof item === "string" ? reply.unpackString() : reply.unpack(item.constructor, item.length),
        ).toEqual(item);
      expect(reply.remaining).toBe(0);
    }
  });

  test("a multicast reaches each other task once, in order with sends", async () => {
    const { machine, a, b } = await startPair({ daemon });
    const c = await machine.join();
    for (let number = 0; number < 40; number += 2) {
      await a.send([b.tid, c.tid, b.tid, a.tid], 1, ints(number));
      await a.send(b.tid, 1, ints(number + 1));
    }
    for (let number = 0; number < 40; number++) {
      expect(firstInt(await b.recv())).toBe(number);
      if (number % 2 === 0) expect(firstInt(await c.recv())).toBe(number);
    }
    expect(await a.recv({ timeout: 0 })).toBeUndefined();
  });

  test("a program that never calls exit ends, and loses nothing", async () => {
    const machine = await startTaskMachine({ daemon });
    const pvm = await machine.join();
    expect(await machine.runScript("burst.ts", [`${pvm.tid}`, "3000"])).toMatchObject({
      status: 0,
      stderr: "",
    });
    for (let number = 0; number < 3000; number++) expect(firstInt(await pvm.recv())).toBe(number);
  });

  test("pending calls give PvmSysErr when the daemon dies", async () => {
    const { machine, a, b } = await startPair({ daemon });
    const pending = [
      a.recv(),
      a.exited(b.tid),
      a.mailbox.get("never", { wait: true }),
      collect(a.messages()),
    ];
    process.kill(machine.pid, "SIGKILL");
    for (const { reason } of await Promise.allSettled(pending)) expect(reason).toEqual(pvmError("PvmSysErr"));
    await a.closed;
    await expect(a.send(b.tid, 1)).rejects.toEqual(pvmError("PvmSysErr", "the daemon has gone"));
    // Its listener may outlast our connection.
    await until(() => !existsSync(`/proc/${machine.pid}`));
    await expect(machine.join()).rejects.toEqual(pvmError("PvmSysErr", "no daemon answers"));
  });

  test("worker threads hold several tasks each", async () => {
    const machine = await startTaskMachine({ daemon });
    expect(await machine.runScript("threads.ts")).toMatchObject({
      status: 0,
      stdout: "1225 1225 1225 1225\n",
    });
  });
});

test("pending receives are served by their filters, the earliest first", async () => {
  const { a, b } = await startPair();
  const pending = [
    b.recv({ tag: 2 }),
    b.recv({ match: ({ byteLength }) => byteLength > 4 }),
    b.recv(),
    b.recv(),
  ];
  await a.send(b.tid, 1, ints(10));
  await a.send(b.tid, 2, ints(20));
  await a.send(b.tid, 2, ints(30));
  await a.send(b.tid, 3, ints(40, 0));
  expect((await Promise.all(pending)).map(firstInt)).toEqual([20, 40, 10, 30]);
});

test("a receive that times out, is aborted or whose match throws takes nothing", async () => {
  const { a, b } = await startPair();
  expect(await b.recv({ timeout: 5 })).toBeUndefined();
  const controller = new AbortController();
  const aborted = b.recv({ signal: controller.signal });
  controller.abort(new Error("enough"));
  await expect(aborted).rejects.toThrow("enough");
  const throwing = b.recv({ match: () => JSON.parse("{") });
  await a.send(b.tid, 1, ints(5));
  await expect(throwing).rejects.toThrow(SyntaxError);
  await expect(b.recv({ signal: controller.signal })).rejects.toThrow("enough");

  expect(await b.probe()).toEqual({ from: a.tid, tag: 1, context: 0, byteLength: 4 });
  expect(firstInt(await b.recv({ timeout: 0 }))).toBe(5);
  const { signal } = new AbortController();
  await Promise.all([b.recv({ signal, timeout: Infinity }), a.send(b.tid, 1)]);
  expect(getEventListeners(signal, "abort")).toEqual([]);
});

test("a loop over typed messages ends when its task exits", async () => {
  const { a, b } = await startPair();
  const points = ["p", "q"].map((name, index) => ({ name, at: [index, 0.5] }));
  for (const point of points) await a.send(b.tid, Point, point);
  const seen = [];
  for await (const { from, value } of b.messages(Point)) if (seen.push([from, value]) === 2) void b.exit();
  expect(seen).toEqual(points.map((point) => [a.tid, point]));
});

test("contexts keep messages apart", async () => {
  const { a, b } = await startPair();
  const context = await a.newContext();
  await a.send(b.tid, 1, ints(1), { context });
  await a.send(b.tid, 1, ints(2));
  await a.send(b.tid, 1, ints(3), { context });
  expect(firstInt(await b.recv())).toBe(2);
  expect(firstInt(await b.recv({ context: -1 }))).toBe(1);
  b.context = context;
  expect(firstInt(await b.recv())).toBe(3);
  await a.freeContext(context);
  await expect(a.freeContext(context)).rejects.toEqual(pvmError("PvmNotFound"));
});

test("a message can be passed on or nested until it is unpacked", async () => {
  const { a, b } = await startPair();
  const data = ints(1, 2);
  const sent = a.send(b.tid, 1, data, { encoding: "raw" });
  data.fill(0);
  await sent;
  const message = await b.recv();
  await b.send(a.tid, 2, message);
  await b.send(a.tid, 3, (packer) => packer.packMessage(message));
  expect((await a.recv({ tag: 2 })).unpack(Int32Array, 2)).toEqual(ints(1, 2));
  const nested = (await a.recv({ tag: 3 })).unpackMessage();
  expect([nested.tag, nested.unpack(Int32Array, 2)]).toEqual([1, ints(1, 2)]);
  firstInt(message);
  await expect(b.send(a.tid, 2, message)).rejects.toEqual(pvmError("PvmBadParam", "before any of it"));
});

test("bad arguments are refused by name, and the task goes on", async () => {
  const { a, b } = await startPair();
  const refusals = [
    [() => a.send(undefined, 1), "recipient"],
    [() => a.send([b.tid, 0.5], 1), "recipient"],
    [() => a.send(b.tid, -1), "tag"],
    [() => a.send(b.tid, 1, [1, 2]), "Int32Array.of"],
    [() => a.send(b.tid, 1, "a\0b"), "NUL"],
    [() => a.send(b.tid, 1, [], { encoding: "json" }), "xdr, raw"],
    [() => a.recv(b.tid), "{ from, tag }"],
    [() => a.recv({ tag: -5 }), "tag"],
    [() => a.recv({ timeout: NaN }), "timeout"],
    [() => a.spawn(""), "file"],
    [() => a.kill(b.tid, "SIGNOPE"), "signal"],
  ];
  for (const [call, name] of refusals) await expect(call()).rejects.toEqual(pvmError("PvmBadParam", name));
  await expect(a.send(b.tid, 1, BigInt64Array.of(2n ** 40n))).rejects.toEqual(pvmError("PvmOverflow", "raw"));

  await a.send(b.tid, 1, BigInt64Array.of(-4n));
  const message = await b.recv();
  expect(() => message.unpack(Float64Array, 2 ** 31 - 1)).toThrow(pvmError("PvmNoData"));
  expect(message.unpack(BigInt64Array, 1)[0]).toBe(-4n);
});

test("raw data of another format gives PvmBadMsg", async () => {
  const { a, b } = await startPair();
  const BIG_ENDIAN_SIGNATURE = 0x0658ef59;
  // A nested message names its own encoding, so passing it on sends what such a host would.
  await a.send(a.tid, 1, [ints(4, 0, 0, 0, BIG_ENDIAN_SIGNATURE, 0, 0, 0, 4), Uint8Array.of(0, 0, 0, 1)]);
  await a.send(b.tid, 1, (await a.recv()).unpackMessage());
  const message = await b.recv();
  expect(() => firstInt(message)).toThrow(pvmError("PvmBadMsg"));
  expect(message.unpack(Uint8Array, 4)).toEqual(Uint8Array.of(0, 0, 0, 1));
});

test("a message over the daemon's PVM_MAX_MESSAGE is refused", async () => {
  const machine = await startTaskMachine({ env: { PVM_MAX_MESSAGE: "1000" } });
  const pvm = await machine.join({ env: { PVM_MAX_MESSAGE: undefined } });
  await expect(pvm.send(pvm.tid, 1, new Uint8Array(1001))).rejects.toEqual(
    pvmError("PvmOutOfRes", "PVM_MAX_MESSAGE"),
  );
  await pvm.send(pvm.tid, 1, new Uint8Array(1000));
  expect((await pvm.recv()).byteLength).toBe(1000);
});

test.each([true, false])(
  "a receiver that lags makes sends fail, and loses nothing (lanes: %s)",
  async (lanes) => {
    const machine = await startTaskMachine({ env: { PVM_MAX_QUEUED: "1000000" } });
    const [a, b] = [await machine.join({ lanes }), await machine.join({ lanes })];
    const sendNumber = (number) =>
      a.send(b.tid, 1, new Int32Array(2500).fill(number)).catch((error) => error);
    let sent = 0;
    let refusal;
    while (sent < 10_000 && !(refusal = await sendNumber(sent))) sent++;
    expect(refusal).toEqual(pvmError("PvmOutOfRes", "PVM_MAX_QUEUED"));
    for (let number = 0; number < sent; number++) expect(firstInt(await b.recv())).toBe(number);
    while (await sendNumber(sent));
    expect(firstInt(await b.recv())).toBe(sent);
  },
);

test("sends fail once a C task says that it holds too much", async () => {
  const machine = await startTaskMachine({ env: { PVM_MAX_QUEUED: "1000000" } });
  const pvm = await machine.join({ lanes: false });
  const [tid] = await pvm.spawn(await machine.build(program("sum.c")));
  const sendUnwanted = () => pvm.send(tid, 5, new Uint8Array(50_000)).catch((error) => error);
  // Paced, so that the queue which fills is the task's and not the daemon's.
  expect(await until(sendUnwanted)).toEqual(pvmError("PvmOutOfRes", "PVM_MAX_QUEUED"));
  await pvm.kill(tid);
  await pvm.exited(tid);
  await until(async () => !(await sendUnwanted()));
});

test("a task that is leaving refuses to send", async () => {
  const { a, b } = await startPair();
  void a.exit();
  await expect(a.send(b.tid, 1)).rejects.toEqual(pvmError("PvmSysErr", "has left"));
});
