import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readTrace } from "../../src/monitor/trace-file.js";
import { scratchFolder } from "../support/process.js";
import { runSteps } from "./support.js";

async function eventsIn(path) {
  const events = [];
  for await (const batch of readTrace(path)) events.push(...batch);
  return events;
}

test("a trace has an arrow for each message of three languages, and reads back", async () => {
  const file = join(scratchFolder(), "run.json");
  const steps =
    "tasks spawn:echo pk:double mcast:7 recv:8 wid spawn:player,pong:300,say:héllo,send:2 ping:300 recv:2";
  const result = await runSteps(["--trace", file], ["actor.c", "echo.f", "player.ts"], steps);
  expect(result).toMatchObject({ status: 0, stderr: "", stdout: "t40001 of 1\nwid 0\n[t40003] héllo\n" });

  const text = readFileSync(file, "utf8");
  const trace = JSON.parse(text);
  const phase = (ph) => trace.traceEvents.filter((event) => event.ph === ph);
  const starts = new Map(phase("s").map((event) => [event.id, event]));
  expect([starts.size, phase("f").length]).toEqual([603, 603]);
  for (const end of phase("f")) expect(starts.get(end.id).ts).toBeLessThan(end.ts);
  expect(phase("B").length).toBe(phase("E").length);

  const events = await eventsIn(file);
  const of = (kind) => events.filter((event) => event.kind === kind);
  expect(of("taskEnrolled").map(({ language }) => language)).toEqual(["c", "fortran", "typescript"]);
  expect(of("taskEnded")).toHaveLength(3);
  expect(of("output")).toMatchObject([{ tid: 0x40003, text: "héllo\n" }]);
  expect(of("sent")[0]).toMatchObject({ tid: 0x40001, peer: 0x40002, tag: 7, bytes: 8 });
  expect(of("waitBegan")).toContainEqual(
    expect.objectContaining({
      tid: 0x40001,
      awaited: { what: "message", from: 0x40003, tag: 1, context: 0 },
    }),
  );

  const readAs = (contents) => (writeFileSync(file, contents), eventsIn(file));
  expect(await readAs(`\ufeff${JSON.stringify(trace, null, 2)}`)).toEqual(events);
  expect(await readAs(text.replaceAll("\n", "\r\n"))).toEqual(events);
  const half = await readAs(text.slice(0, text.length / 2));
  expect(half.length).toBeGreaterThan(100);
  expect(half).toEqual(events.slice(0, half.length));
  await expect(readAs(text.replace('"version":1', '"version":2'))).rejects.toThrow("has trace format 2");
  await expect(readAs("hello")).rejects.toThrow("is not a trace");
});

test("a trace that cannot be written is refused before the program runs", async () => {
  const result = await runSteps(["--trace", join(scratchFolder(), "no/run.json")], ["actor.c"], "say:ran");
  expect(result).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining("cannot write the trace"),
  });
});
