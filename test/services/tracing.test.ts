import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { arch, root } from "../support/machine.js";
import { until } from "../support/process.js";
import { scenariosOf } from "./scenarios.js";

const start = scenariosOf("tracing");

// pvm_packf's own call of pvm_initsend is in the mask, and pvm_tasks is not; neither is reported.
const calls = `>packf PF=%+%d
<packf CC=0
>insert CN=name CI=3 CD=30
<insert CC=3
>insert CN=name CI=4 CD=40
<insert CC=4
`;

describe.each(["ours", "stock"])("on the %s daemon", (daemon) => {
  test.each([
    ["each call in the mask is reported, from the very first", "full", calls],
    ["a batch is sent even without pvm_exit", "batched", `batch\n${calls}`],
    ["PvmTraceCount counts calls", "counted", "profiling VCT=2 VID=insert,packf PRF=2,1\n"],
    ["a program sends an event of its own", "user_event", "user_defined =7 =1,2 =words\n"],
    ["a tracer attaches to a running task", "attached", calls],
  ])("%s", async (_, scenario, stdout) => {
    expect(await (await start({ daemon })).play(scenario)).toMatchObject({ status: 0, stdout });
  });

  test("PvmTraceTime adds up the time in each routine", async () => {
    const { stdout } = await (await start({ daemon })).play("timed");
    expect(stdout).toMatch(/^timing VCT=2 VID=insert,packf TGS=\d+,\d+ TGU=[1-9]\d*,\d+ PRF=2,1\n$/);
  });
});

describe.each([
  ["its own", {}],
  ["our", { LD_LIBRARY_PATH: join(root, "lib", arch) }],
])("Debian's tracer, on %s library", (_, env) => {
  test.each([
    ["full", ["full"], [/"spawn\(0\.0\)" \{.*tracing"/, /"user_defined.*"words"/, /"exit\(0\.0\)" \{/]],
    ["batched", ["-B", "4000"], [/"spawn\(1\.1\)" \{/, /"exit\(0\.0\)" \{/]],
    ["timed", ["time"], [/"timing\(0\)" \{[^;]*"spawn"/]],
    ["counted", ["count"], [/"profiling\(0\)" \{[^;]*"spawn"/]],
  ])("reads %s events", async (_, flags, records) => {
    const machine = await start();
    const file = join(machine.dir, "trace");
    const tracer = machine.start("tracer", ["-T", file, ...flags], { env });
    await machine.play("await_tracer");
    expect((await machine.play("family")).status).toBe(0);
    const trace = () => (existsSync(file) ? readFileSync(file, "utf8") : "");
    await until(() => records.every((record) => record.test(trace())), 20_000).catch(() => {});
    tracer.child.stdin.end("quit\n");
    const { stdout, stderr } = await tracer.ended;
    for (const record of records) expect(trace()).toMatch(record);
    expect(stdout + stderr).not.toMatch(/\b(error|warning|unknown)\b/i);
  });
});
