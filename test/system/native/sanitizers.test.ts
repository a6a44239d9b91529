import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { cases } from "../../conformance/cases.js";
import { arch, startMachine } from "../../support/machine.js";
import { cli, projectRoot, scratchFolder, succeed } from "../../support/process.js";

const sanitize = ["-g", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"];

let root;
beforeAll(async () => {
  const env = { ...process.env, PVM_TS_CFLAGS: [...sanitize, "-O1", "-fno-lto"].join(" ") };
  root = (await succeed(process.execPath, [cli, "root"], { env, timeout: 600_000 })).trim();
}, 600_000);

/** Every process, spawned ones too, writes its findings to a file in one folder. */
async function runSanitized(source, program) {
  const reports = scratchFolder();
  const log = `log_path=${reports}/report`;
  const env = { ASAN_OPTIONS: `${log}:detect_leaks=1`, UBSAN_OPTIONS: log, PVM_PATH: "$HOME:/usr/bin" };
  const machine = await startMachine({ env });
  const library = [`-I${root}/include`, `-L${root}/lib/${arch}`];
  // With shared runtimes, GCC's UBSan ignores log_path.
  const flags = [...sanitize, "-static-libasan", "-static-libubsan", "-w", ...library];
  const result = await machine.run(await machine.build(source, { name: program, flags }));
  await machine.stop();
  return {
    ...result,
    findings: readdirSync(reports).map((file) => readFileSync(join(reports, file), "utf8")),
  };
}

test("the library under test is instrumented", async () => {
  const symbols = await succeed("nm", ["-u", `${root}/lib/${arch}/libpvm3.a`]);
  expect(symbols).toMatch(/__asan_report_load/);
  expect(symbols).toMatch(/__ubsan_handle/);
});

test("a leak, an overrun and an overflow in spawned tasks are all found", async () => {
  const { findings } = await runSanitized(join(import.meta.dirname, "faulty.c"), "faulty");
  expect(findings.join()).toMatch(/detected memory leaks/);
  expect(findings.join()).toMatch(/heap-buffer-overflow.*pvm_pkint/s);
  expect(findings.join()).toMatch(/signed integer overflow/);
});

test.each(cases.filter((name) => name.startsWith("c-")))("%s is clean under the sanitizers", async (name) => {
  const path = join(projectRoot, "test/conformance/cases", name);
  const { status, stdout, findings } = await runSanitized(`${path}.c`, name);
  expect(findings.join("\n")).toBe("");
  expect({ status, stdout }).toEqual({ status: 0, stdout: readFileSync(`${path}.out`, "utf8") });
});
