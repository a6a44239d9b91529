import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { hostOf } from "../../src/task/index.js";
import { root } from "../support/machine.js";
import { run, scratchFolder } from "../support/process.js";
import { collect, daemons, firstInt, ints, loader, program, pvmError, startTaskMachine } from "./support.js";

describe.each(daemons)("on %s daemon", (daemon) => {
  test("spawned tasks get their arguments, folder, variables, context and siblings", async () => {
    const machine = await startTaskMachine({ daemon });
    const pvm = await machine.join();
    const cwd = join(machine.dir, "elsewhere");
    mkdirSync(cwd);
    const args = ["--import", loader, machine.install("report.js"), `${pvm.tid}`];
    const context = await pvm.newContext();
    const report = async (from, context) => JSON.parse((await pvm.recv({ from, context })).unpackString());

    const siblings = await pvm.spawn(process.execPath, {
      args,
      count: 2,
      host: ".",
      cwd,
      context,
      env: { NOTE: "a=b c" },
    });
    for (const tid of siblings)
      expect(await report(tid, context)).toEqual({ parent: pvm.tid, context, siblings, cwd, note: "a=b c" });
    const [orphan] = await pvm.spawn(process.execPath, { args, detached: true });
    expect(await report(orphan, 0)).toEqual({
      parent: null,
      context: 0,
      siblings: [orphan],
      cwd: machine.dir,
    });
    expect([pvm.parent, await pvm.siblings()]).toEqual([undefined, [pvm.tid]]);
  });

  test("a failed spawn names the file and gives each result", async () => {
    const pvm = await (await startTaskMachine({ daemon })).join();
    const error = await pvm.spawn("absent", { count: 2 }).catch((error) => error);
    expect(error).toEqual(pvmError("PvmNoFile", "absent"));
    expect([error.errno, error.results]).toEqual([-7, [-7, -7]]);
    await expect(pvm.spawn("/bin/true", { arch: "CRAY" })).rejects.toEqual(pvmError("PvmNoHost"));
  });

  test("tasks are listed, signalled and reported when they end", async () => {
    const pvm = await (await startTaskMachine({ daemon })).join({ name: "tester" });
    const [sleeper] = await pvm.spawn("/bin/sleep", { args: ["100"] });
    expect(await pvm.tasks()).toMatchObject([
      { tid: pvm.tid, name: "tester", pid: process.pid, host: hostOf(pvm.tid) },
      { tid: sleeper, name: "/bin/sleep", parent: pvm.tid },
    ]);
    expect(await pvm.isRunning(sleeper)).toBe(true);
    await expect(pvm.exited(sleeper, { signal: AbortSignal.timeout(1) })).rejects.toThrow("timeout");
    pvm.notify({ event: "taskExit", tag: 9, tids: [sleeper] });
    await pvm.kill(sleeper, "SIGKILL");
    await pvm.exited(sleeper);
    expect(firstInt(await pvm.recv({ tag: 9 }))).toBe(sleeper);
    expect([await pvm.isRunning(sleeper), await pvm.tasks(sleeper)]).toEqual([false, []]);
    await pvm.exited(sleeper);

    pvm.notify({ event: "hostDelete", tag: 8, tids: [hostOf(pvm.tid)] });
    pvm.notify({ event: "hostDelete", tag: 8, tids: [hostOf(pvm.tid)], cancel: true });
    expect(firstInt(await pvm.recv({ tag: 8 }))).toBe(hostOf(pvm.tid));
  });

  test("caught output comes line by line, and ends with the tasks", async () => {
    const pvm = await (await startTaskMachine({ daemon })).join();
    const output = pvm.catchOutput();
    const long = "é".repeat(9000);
    const args = ["-c", 'printf "one\\n\\n%s\\n" "$0"; printf unfinished >&2', long];
    const tids = await pvm.spawn("/bin/sh", { args, count: 2, output });
    const lines = await collect(output);
    for (const tid of tids)
      expect(lines.filter((line) => line.tid === tid).map(({ text }) => text)).toEqual([
        "one",
        "",
        long,
        "unfinished",
      ]);
  });

  test("children inherit a redirected sink", async () => {
    const machine = await startTaskMachine({ daemon });
    const [reader, parent] = [await machine.join(), await machine.join()];
    const output = reader.catchOutput();
    await parent.redirect({ output });
    const [tid] = await parent.spawn("/bin/echo", { args: ["inherited"] });
    await parent.exit();
    expect(await collect(output)).toEqual([{ tid, text: "inherited" }]);
  });

  test("hosts are described", async () => {
    const { hosts, tid } = await (await startTaskMachine({ daemon })).join();
    expect(await hosts.list()).toMatchObject([{ tid: hostOf(tid), name: "localhost", speed: 1000 }]);
    expect([await hosts.status("localhost"), await hosts.status("absent")]).toEqual(["up", "absent"]);
    await expect(hosts.delete("absent", "localhost")).rejects.toMatchObject({
      code: "PvmNoHost",
      results: [-6, -2],
    });
    await expect(hosts.add("localhost")).rejects.toThrow("cannot add localhost");
    const before = Date.now();
    const { time } = await hosts.clock(hostOf(tid));
    expect(time).toSatisfy((time) => time >= before && time <= Date.now() + 1);
  });

  test("the mailbox stores, lists, waits for and deletes entries", async () => {
    const machine = await startTaskMachine({ daemon });
    const [a, b] = [await machine.join(), await machine.join()];
    const awaited = b.mailbox.get("late", { wait: true });
    expect(await b.mailbox.get("late")).toBeUndefined();
    await a.mailbox.put("late", ["text", ints(4)]);
    expect((await awaited).unpackString()).toBe("text");
    await expect(b.mailbox.put("late", [])).rejects.toEqual(pvmError("PvmDenied", "late"));

    const options = { multiple: true, persistent: true, overwritable: true };
    for (const index of [0, 1, 2])
      expect(await a.mailbox.put("queue", ints(10 + index), options)).toBe(index);
    expect([await b.mailbox.delete("queue"), await b.mailbox.delete("queue")]).toEqual([true, false]);
    expect(firstInt(await b.mailbox.get("queue", { first: true, remove: true }))).toBe(11);
    await Promise.all([a.exit(), b.exited(a.tid)]);
    expect(await b.mailbox.list("*e")).toMatchObject([{ name: "queue", index: 2, owner: 0 }]);
    await b.mailbox.reset();
    expect(await b.mailbox.list("queue")).toEqual([]);
  });

  test("an aborted wait takes no entry from the mailbox", async () => {
    const { mailbox } = await (await startTaskMachine({ daemon })).join();
    const take = (signal) => mailbox.get("job", { wait: true, remove: true, signal });
    await expect(take(AbortSignal.timeout(10))).rejects.toThrow("timeout");
    await mailbox.put("job", ints(3));
    expect(firstInt(await take(new AbortController().signal))).toBe(3);
    expect(await mailbox.get("job")).toBeUndefined();
  });

  test.each(["spawn", "register"])("trace events of a C task come to the sink given to %s", async (call) => {
    const machine = await startTaskMachine({ daemon });
    await machine.build(program("sum.c"), { lib: "stock" });
    const pvm = await machine.join();
    const mask = "O".repeat(35);
    if (call === "register") await pvm.register("tracer", { traceTag: 7, outputTag: 8, mask });
    const trace = call === "spawn" ? { tid: pvm.tid, context: 0, tag: 7, mask } : undefined;
    const [tid] = await pvm.spawn("sum", { trace });
    const event = await pvm.recv({ from: tid, tag: 7 });
    expect([event.unpack(Int32Array, 2)[0], event.unpackString()]).toEqual([-5, "parent"]);
  });

  test("a resource manager answers for the daemon", async () => {
    const machine = await startTaskMachine({ daemon });
    const manager = await machine.join();
    await manager.register("resourceManager");
    manager.allowReserved = true;
    const user = await machine.join();
    const hosts = user.hosts.list();
    const { from, tag, waitId } = await manager.recv({ from: user.tid });
    await manager.send(from, tag, [ints(1, 1, 0x40000), "managed", "CRAY", ints(5, 0)], { waitId });
    expect(await hosts).toMatchObject([{ name: "managed", arch: "CRAY", speed: 5 }]);
  });

  test("a registered tasker is asked to start tasks, until it gives up the role", async () => {
    const machine = await startTaskMachine({ daemon });
    const [tasker, user] = [await machine.join(), await machine.join()];
    const role = await tasker.register("tasker");
    await expect(user.register("tasker")).rejects.toEqual(pvmError("PvmAlready"));
    const [tid] = await user.spawn("/bin/true");
    const request = await tasker.recv();
    expect([request.unpack(Int32Array, 2)[0], request.unpackString()]).toEqual([tid, "/bin/true"]);
    await role[Symbol.asyncDispose]();
    await user.register("tasker");
  });
});

test("a spawn by bare name starts a TypeScript file", async () => {
  const machine = await startTaskMachine();
  machine.install("burst.ts");
  const pvm = await machine.join();
  const [tid] = await pvm.spawn("burst", { args: [`${pvm.tid}`, "1"] });
  expect((await pvm.recv()).from).toBe(tid);
});

test.each([
  ["our tree", { PVM_ROOT: root }],
  ["stock's tree", { PVM_ROOT: "/usr/lib/pvm3", PVM_ALLOW_ROOT: "1", PATH: process.env.PATH }],
  ["no tree and no compiler", { PATH: "/nonexistent" }],
])("a program starts and halts a daemon, with %s", async (_, env) => {
  const dir = scratchFolder();
  const options = { env: { HOME: dir, PVM_TMP: dir, ...env } };
  expect(
    await run(process.execPath, ["--import", loader, program("start-and-halt.js")], options),
  ).toMatchObject({
    status: 0,
    stdout: "localhost\nPvmDupHost\nto myself\nhalted\n",
  });
});
