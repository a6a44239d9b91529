import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../support/process.js";
import { scenariosOf, silentSuccess } from "./scenarios.js";

const start = scenariosOf("routines");

function writeScript(path: string, body: string) {
  writeFileSync(path, `#!/bin/sh\n${body}\n`, { mode: 0o755 });
}

describe.each(["ours", "stock"])("on the %s daemon", (daemon) => {
  test.each([
    ["a null argument is refused or ignored", "null_arguments"],
    ["pvm_putinfo refuses a buffer that does not exist", "putinfo_without_buffer"],
    ["a mailbox entry keeps its data in every encoding", "mailbox_encodings"],
    ["requests leave the current buffers alone", "buffers_survive"],
    ["the array of hosts stays put while the hosts do", "host_array_stays"],
    ["the daemon that sends a notice is on this host", "host_of_a_notice"],
    ["a failed spawn leaves its cause for pvm_perror", "failed_spawn_sets_error"],
    ["pvm_serror and pvm_advise set their options", "old_option_calls"],
    ["the polling and tracing options are as documented", "documented_options"],
    ["pvm_get_PE is the index among siblings", "index_among_siblings"],
    ["pvm_siblings does not wait for a parent that has died", "siblings_of_an_orphan"],
    ["a format works from a va_list, and a bad one packs nothing", "formats"],
    ["a reset spares only the tasks that ask", "reset_spares"],
    ["PvmNoReset outlives pvm_exit", "options_outlive_exit"],
    ["a task redirects its own output", "own_output_sink"],
    ["output with no newline is collected whole", "endless_line"],
    ["pvm_exit does not wait once collection is off", "catchout_turned_off"],
    ["a daemon started and halted leaves no child and no stale address", "restart"],
  ])("%s", async (_, scenario) => {
    const machine = await start({ daemon });
    expect(await machine.play(scenario)).toMatchObject(silentSuccess);
  });

  test("PvmTaskDebug starts the task through PVM_DEBUGGER", async () => {
    const debuggerPath = join(scratchFolder(), "debugger");
    writeScript(debuggerPath, 'UNDER_DEBUGGER=1 exec "$@"');
    const machine = await start({ daemon, env: { PVM_DEBUGGER: debuggerPath } });
    expect(await machine.play("under_debugger")).toMatchObject(silentSuccess);
  });
});

test("a daemon that will not start is reported with its own words", async () => {
  const machine = await start();
  const folder = scratchFolder();
  const env = { PVM_TMP: folder, PVM_ROOT: folder };
  const missing = await machine.play("start_daemon", env);
  expect(missing.stdout).toBe("-29");
  expect(missing.stderr).toContain(`cannot run ${folder}/lib/pvmd`);

  mkdirSync(join(folder, "lib"));
  writeScript(join(folder, "lib/pvmd"), "echo 'hosts:3: unknown option' >&2");
  expect((await machine.play("start_daemon", env)).stderr).toContain("hosts:3: unknown option");
});

test("PvmDebugMask logs each call with its arguments and result", async () => {
  const { stderr } = await (await start()).play("debug_mask");
  expect(stderr).toContain('archcode called AN="NONE"');
  expect(stderr).toContain("archcode returned AC=-32");
});
