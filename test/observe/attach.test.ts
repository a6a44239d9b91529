import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { root, startMachine } from "../support/machine.js";
import { until } from "../support/process.js";
import { program, watch } from "./support.js";

async function startActor(steps, builds = []) {
  const machine = await startMachine();
  const actor = await machine.build(program("actor.c"));
  for (const build of builds) await machine.build(program("actor.c"), build);
  const running = machine.start(actor, steps.split(" "));
  await until(() => running.output.stdout.includes("ready"));
  return { machine, running, go: () => running.child.stdin.write("\n") };
}

test("an observer that comes late sees waits under way, lanes and barriers, and leaves nothing", async () => {
  const peer = "spawn:actor,join:team,barrier:2*5,pong:5,pong:100,barrier:2*20,recv:9";
  const { machine, running, go } = await startActor(
    `${peer} join:team barrier:2*5 ping:5 say:ready input tasks ping:100 barrier:2*20 recv:9`,
  );
  const { attachment, of } = await watch(machine.env);
  await until(() => of("waitBegan").length > 0);
  expect(of("waitBegan")).toMatchObject([{ tid: 0x40002, awaited: { from: 0x40001, tag: 1 } }]);
  expect(of("groupChanged")[0].members.sort()).toEqual([0x40001, 0x40002]);
  expect(await attachment.stuck()).toBeUndefined();
  go();
  await until(() => of("waitBegan").filter(({ awaited }) => awaited.tag === 9).length === 2);
  const ids = (kind) =>
    of(kind)
      .map(({ id }) => id)
      .sort();
  expect(new Set(ids("sent")).size).toBe(200);
  expect(ids("received")).toEqual(ids("sent"));
  expect(of("waitBegan").filter(({ awaited }) => awaited.group === "team").length).toBeGreaterThanOrEqual(20);
  expect(running.output.stdout).toContain("t40001 of 2");
  expect(await until(() => attachment.stuck())).toContain("Deadlock");

  await attachment[Symbol.asyncDispose]();
  for (const pid of [machine.pid, running.child.pid])
    await until(() => !readFileSync(`/proc/${pid}/maps`, "utf8").includes("pvm-events"));
  const { stdout } = await machine.run(join(root, "lib/pvm"), [], { input: "waits\nquit\n" });
  expect(stdout).toContain(
    "on its way.\n  t40001 (actor) waits for a message from t40002 (actor) with tag 9",
  );
});

test("a stock task's messages are seen at the daemon, and it is never accused", async () => {
  const steps = "say:ready input spawn:old,pong:10,wid,recv:9 ping:10 recv:9";
  const { machine, go } = await startActor(steps, [{ lib: "stock", name: "old" }]);
  const { attachment, of } = await watch(machine.env);
  await until(() => of("taskEnrolled").length > 0);
  go();
  await until(() => of("received").length === 20 && of("output").length > 0);
  expect(new Set(of("received").map(({ id }) => id))).toEqual(new Set(of("sent").map(({ id }) => id)));
  expect(of("taskEnrolled").map(({ stock }) => stock)).toEqual([false, true]);
  expect(of("output")[0].text).toBe("wid 0\n");
  expect(await attachment.stuck()).toBeUndefined();
});

test("an observer that does not read holds nothing up, and learns how much it has missed", async () => {
  const { machine, running, go } = await startActor(
    "spawn:actor,sleep:100 say:ready input tasks flood:1*200000",
  );
  const { of, read } = await watch(machine.env, { paused: true });
  go();
  expect((await running.ended).status).toBe(0);
  void read();
  await until(() => of("taskEnded").length > 0);
  const dropped = of("dropped").reduce((sum, { count }) => sum + count, 0);
  expect(dropped).toBeGreaterThan(0);
  expect(dropped + of("sent").length).toBe(200000);
});

test("stock's daemon is refused with the reason", async () => {
  const { env } = await startMachine({ daemon: "stock" });
  await expect(watch(env)).rejects.toThrow("stock PVM's daemon");
});
