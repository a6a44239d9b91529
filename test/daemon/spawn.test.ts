import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PvmTaskDebug } from "../../src/api/constants.js";
import { PvmBadParam, PvmNoFile, PvmOutOfRes } from "../../src/api/errors.js";
import { TM_SPAWN } from "../../src/api/tags.js";
import { startMachine } from "../support/machine.js";
import { until } from "../support/process.js";
import { Client, ints, logOf, NO_SINK, OUTPUT_TAG, writeScript } from "./client.js";

async function enrolled(env) {
  const machine = await startMachine({ env });
  return { machine, dir: machine.dir, client: await Client.enrol(machine) };
}

test("a task has no input, one real pipe for output, no other descriptor, and ignores HUP and PIPE", async () => {
  const { dir, client } = await enrolled();
  writeScript(dir, "probe", "cat; echo one; echo two >&2; echo three >/dev/stderr; echo four >/dev/stdout");
  expect(await client.run("probe")).toBe("one\ntwo\nthree\nfour\n");
  // The fourth is the one that ls reads the folder with.
  expect(await client.run("/bin/ls", { args: ["/proc/self/fd"] })).toBe("0\n1\n2\n3\n");
  const status = await client.run("/bin/cat", { args: ["/proc/self/status"] });
  const standardSignals = (field) => BigInt(`0x${status.match(`${field}:\\s*(\\w+)`)[1]}`) & 0x7fffffffn;
  expect([standardSignals("SigIgn"), standardSignals("SigBlk")]).toEqual([0x1001n, 0n]);
});

test("arguments and variables keep bytes that are not UTF-8", async () => {
  const { dir, client } = await enrolled();
  writeScript(dir, "show", 'printf "%s|%s" "$1" "$PLACE"');
  const latin1 = (body, text) => body.ints([1, text.length + 1]).bytes(Buffer.from(`${text}\0`, "latin1"));
  const body = latin1(ints().string("show").int(0).string("").int(1), "Ångström; $(date)");
  latin1(body.ints([client.tid, 0, OUTPUT_TAG, 0, 0, 0]), "PLACE=Orléans");
  const [, tid] = (await client.request(TM_SPAWN, body)).ints(2);
  expect(await client.outputOf(tid, "latin1")).toBe("Ångström; $(date)|Orléans");
});

test("the request's variables overlay the daemon's, but cannot lead a task to another daemon", async () => {
  const { client } = await enrolled({ KEPT: "daemon", CHANGED: "daemon" });
  const env = ["CHANGED=first", "CHANGED=second", "PVMSOCK=/elsewhere", "PVMEPID=1"];
  const lines = (await client.run("/usr/bin/env", { env })).split("\n");
  expect(lines.filter((line) => /^(KEPT|CHANGED|PVMSOCK|PVMEPID)=/.test(line)).sort()).toEqual([
    "CHANGED=first",
    "KEPT=daemon",
    expect.stringMatching(/^PVMEPID=\d{8,}$/),
    expect.stringMatching(/^PVMSOCK=.*\/socket$/),
  ]);
});

test("PVM_PATH is searched in order, with variables expanded, and PVM_WD is where tasks start", async () => {
  const { dir, client } = await enrolled({ PVM_PATH: "$HOME/one:${HOME}/two", PVM_WD: "$HOME/two" });
  for (const folder of ["one", "two"]) {
    mkdirSync(join(dir, folder));
    writeScript(join(dir, folder), "both", `echo ${folder}; pwd`);
  }
  writeFileSync(join(dir, "one/second"), "not executable");
  writeScript(join(dir, "two"), "second", "echo found");
  expect(await client.run("both")).toBe(`one\n${dir}/two\n`);
  expect(await client.run("second")).toBe("found\n");
  expect(await client.run("./both", { where: ":../one" })).toBe(`one\n${dir}/one\n`);
});

test.each(["ts", "js", "mts", "mjs"])("a bare name finds worker.%s", async (extension) => {
  const { dir, client } = await enrolled();
  const annotation = extension.endsWith("ts") ? ": string" : "";
  writeFileSync(
    join(dir, `worker.${extension}`),
    `const word${annotation} = process.argv[2]; console.log(word);`,
  );
  expect(await client.run("worker", { args: ["two words"] })).toBe("two words\n");
});

test("a failed spawn logs the folders searched, or why the file would not run", async () => {
  const { machine, dir, client } = await enrolled({ PVM_PATH: "$HOME:/no/such/folder" });
  writeFileSync(join(dir, "plain"), "");
  writeFileSync(join(dir, "corrupt"), "\x7fELF and no more", { mode: 0o755 });
  writeFileSync(join(dir, "dos"), "#!/bin/sh\r\necho\r\n", { mode: 0o755 });
  mkdirSync(join(dir, "folder"));
  const reasons = {
    absent: `searched ${dir}, /no/such/folder`,
    "sub/absent": `looked for ${dir}/sub/absent`,
    plain: `${dir}/plain is not executable`,
    folder: `${dir}/folder is not a regular file`,
    corrupt: `${dir}/corrupt would not run: it is neither a program`,
    dos: "CR LF",
  };
  for (const [file, reason] of Object.entries(reasons)) {
    expect(await client.spawn(file, { count: 2 })).toEqual([PvmNoFile, PvmNoFile]);
    expect(logOf(machine).trimEnd().split("\n").at(-1)).toContain(reason);
  }
  expect(client.inbox).toEqual([]);
  expect(await client.spawn("/bin/true")).toEqual([client.tid + 1]);
});

test("impossible requests give errors", async () => {
  const { client } = await enrolled();
  expect(await client.spawn("")).toEqual([PvmNoFile]);
  expect(await client.spawn("/bin/true", { count: 0 })).toEqual([PvmBadParam]);
  expect(await client.spawn("/bin/true", { count: 2 ** 31 - 1 })).toEqual([PvmOutOfRes]);
  expect(await client.spawn("/bin/true", { args: ["x".repeat(1 << 20)] })).toEqual([PvmOutOfRes]);
});

test("PvmTaskDebug runs the debugger with the program's path and arguments", async () => {
  const { machine, dir, client } = await enrolled({ PVM_DEBUGGER: "$HOME/debug" });
  const options = { flags: PvmTaskDebug, args: ["a b"] };
  const program = writeScript(dir, "program", "");
  expect(await client.run("program", options)).toBe(PvmNoFile);
  expect(logOf(machine)).toContain("no debugger (PVM_DEBUGGER)");
  writeScript(dir, "debug", 'printf "<%s>" "$@"');
  expect(await client.run("program", options)).toBe(`<${program}><a b>`);
});

test("output ends with the task, although a process that it left behind holds the pipe", async () => {
  const { dir, client } = await enrolled();
  writeScript(dir, "leaver", "sleep 100 & echo done");
  expect(await client.run("leaver")).toBe("done\n");
});

test("output without a sink goes to the log, line by line", async () => {
  const { machine, dir, client } = await enrolled();
  writeScript(dir, "talker", "printf 'one\\n\\ntw'; sleep 0.05; printf 'o\\nlast'");
  await client.spawn("talker", { output: NO_SINK });
  await until(() => logOf(machine).endsWith("[t40002] one\n[t40002] \n[t40002] two\n[t40002] last\n"));
});
