import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { program } from "../../observe/support.js";
import { pvmTs, scratchFolder } from "../../support/process.js";

test("a trace and a check span a host whose clock is an hour ahead", async () => {
  const folder = scratchFolder();
  const [shell, hosts, trace] = ["rsh", "hosts", "trace.json"].map((name) => join(folder, name));
  const script = `#!/bin/sh\nshift\nexec unshare --time --monotonic 3600 --fork sh -c "$*"\n`;
  writeFileSync(shell, script, { mode: 0o755 });
  writeFileSync(hosts, "localhost\n$ahead ip=127.0.0.1 id=ahead\n");
  const steps = "on:ahead spawn:actor,pong:50,recv:2,upk:float,recv:3 ping:50 pk:int send:2 recv:4".split(
    " ",
  );
  const { status, stderr } = await pvmTs(
    ["run", "--hosts", hosts, "--check", "--trace", trace, program("actor.c"), "--", ...steps],
    { env: { ...process.env, PVM_RSH: shell } },
  );
  expect(stderr).toContain("packed int, but t80001 (actor) unpacked float");
  expect(stderr).toContain("t80001 (actor) waits for a message from t40001 (actor) with tag 3");
  expect(status).toBe(1);

  const { traceEvents } = JSON.parse(readFileSync(trace, "utf8"));
  const phase = (ph) => traceEvents.filter((event) => event.ph === ph);
  const sentAt = new Map(phase("s").map(({ id, ts }) => [id, ts]));
  const flights = phase("f").map(({ id, ts }) => ts - sentAt.get(id));
  expect(flights).toHaveLength(101);
  // Uncorrected, each would be off by the hour.
  for (const microseconds of flights) expect(Math.abs(microseconds)).toBeLessThan(60e6);
  expect(traceEvents.filter(({ cat }) => cat === "taskEnded")).toHaveLength(2);
});
