import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { addressFilePath } from "../../src/wire/address.js";
import { root, startMachine } from "../support/machine.js";
import { run, scratchFolder, start, until } from "../support/process.js";
import { Client, isRunning, NO_SINK, writeScript } from "./client.js";

const pvmd = join(root, "lib/pvmd");

function place(extra = {}) {
  const dir = scratchFolder();
  return { dir, env: { ...process.env, PVM_TMP: dir, PVM_PATH: dir, ...extra } };
}

async function startPvmd({ env }, args = []) {
  const daemon = start(pvmd, args, { env });
  await until(() => daemon.output.stdout.includes("\n") || daemon.child.exitCode !== null);
  return daemon;
}

test("it prints the address that it publishes, is called pvmd3 and opens no network port", async () => {
  const machine = place();
  const { child, output } = await startPvmd(machine);
  const file = addressFilePath(machine.env);
  expect(output.stdout).toBe(`${readFileSync(file, "utf8")}\n`);
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect(readFileSync(`/proc/${child.pid}/comm`, "utf8")).toBe("pvmd3\n");

  const unixSockets = readFileSync("/proc/net/unix", "utf8");
  const sockets = readdirSync(`/proc/${child.pid}/fd`).flatMap(
    (fd) => /^socket:\[(\d+)\]$/.exec(readlinkSync(`/proc/${child.pid}/fd/${fd}`))?.[1] ?? [],
  );
  expect(sockets).not.toEqual([]);
  for (const inode of sockets) expect(unixSockets).toMatch(new RegExp(` ${inode}\\b`));
});

test("SIGHUP does nothing; SIGTERM ends the tasks and leaves only the log", async () => {
  const machine = place();
  const { child, ended } = await startPvmd(machine);
  child.kill("SIGHUP");
  const client = await Client.enrol(machine);
  const [tid] = await client.spawn("/bin/sleep", { args: ["100"] });
  const [{ pid }] = (await client.call("task", { where: tid })).tasks;
  child.kill("SIGTERM");
  expect((await ended).status).toBe(0);
  await until(() => !isRunning(pid));
  expect(readdirSync(machine.dir)).toEqual([`pvml.${process.geteuid()}`]);
});

test("a killed daemon's files are replaced by the next one", async () => {
  const machine = place();
  const first = await startPvmd(machine);
  first.child.kill("SIGKILL");
  await first.ended;
  await startPvmd(machine);
  expect((await Client.enrol(machine)).tid).toBe(0x40001);
  expect(existsSync(first.output.stdout.trim())).toBe(false);
});

test.each(["", "rubbish", "/no/such/socket"])("an address file holding %j is replaced", async (text) => {
  const machine = place();
  writeFileSync(addressFilePath(machine.env), text);
  await startPvmd(machine);
  expect((await Client.enrol(machine)).tid).toBe(0x40001);
});

test.each([false, true])("racing daemons leave one (stale file: %s)", async (stale) => {
  const machine = place();
  if (stale) writeFileSync(addressFilePath(machine.env), join(machine.dir, "gone"));
  const rivals = await Promise.all([1, 2, 3, 4].map(() => startPvmd(machine)));
  const winners = rivals.filter(({ output }) => output.stdout);
  expect(winners.map(({ output }) => output.stdout.trim())).toEqual([
    readFileSync(addressFilePath(machine.env), "utf8"),
  ]);
  for (const { ended } of rivals.filter((rival) => rival !== winners[0]))
    expect(await ended).toMatchObject({ status: 1, stderr: expect.stringContaining("already running") });
  expect(readdirSync(machine.dir)).toHaveLength(3);
  expect((await Client.enrol(machine)).tid).toBe(0x40001);
});

test("a daemon whose address file was deleted leaves its successor's alone", async () => {
  const machine = place();
  const first = await startPvmd(machine);
  rmSync(addressFilePath(machine.env));
  await startPvmd(machine);
  first.child.kill();
  await first.ended;
  expect((await Client.enrol(machine)).tid).toBe(0x40001);
});

test("PVM_VMID keeps two machines apart", async () => {
  const first = place({ PVM_VMID: "a" });
  const second = { ...first, env: { ...first.env, PVM_VMID: "b" } };
  await Promise.all([startPvmd(first, ["-nalpha"]), startPvmd(second, ["-nbeta", "-d0x4"])]);
  const nameOf = async (machine) => (await (await Client.enrol(machine)).call("config")).hosts[0].name;
  expect([await nameOf(first), await nameOf(second)]).toEqual(["alpha", "beta"]);
});

test("PVM_TMP may be too long for a socket's path", async () => {
  const long = join(scratchFolder(), "a long name ".repeat(12));
  mkdirSync(long);
  const machine = await startMachine({ env: { PVM_TMP: long } });
  expect((await Client.enrol(machine)).tid).toBe(0x40001);
});

test.each([
  [["-x"], {}, "unknown option -x"],
  [["-dmany"], {}, 'the mask of -d must be a whole number, not "many"'],
  [[], { PVM_MAX_QUEUED: "lots" }, 'PVM_MAX_QUEUED must be a whole number, not "lots"'],
  [[], { PVM_MAX_MESSAGE: "0" }, "PVM_MAX_MESSAGE must be at least 1"],
  [[], { PVM_TMP: "/no/such/folder" }, "cannot keep files in /no/such/folder (PVM_TMP)"],
])("%j with %j is refused, with the reason", async (args, env, reason) => {
  const { status, stderr } = await run(pvmd, args, { env: place(env).env });
  expect(status).toBe(1);
  expect(stderr).toContain(reason);
});

test("a private machine shows output, ends stubborn tasks at the end of its input, and leaves no file", async () => {
  const machine = place();
  const programs = scratchFolder();
  const { child, ended, output } = await startPvmd(machine, ["--output-to-stdout", "--until-stdin-closes"]);
  const client = await Client.enrol(machine);
  const stubborn = writeScript(
    programs,
    "stubborn",
    "trap '' TERM; printf 'pid %s\\nunfinished' $$; exec sleep 100",
  );
  await client.spawn(stubborn, { output: NO_SINK });
  await client.spawn("absent");
  const pid = await until(() => /pid (\d+)/.exec(output.stdout)?.[1]);
  client.socket.destroy();
  child.stdin.end();
  const { status, stdout, stderr } = await ended;
  expect(status).toBe(0);
  expect(stdout.split("\n").slice(1)).toEqual([`[t40002] pid ${pid}`, "[t40002] unfinished", ""]);
  expect(stderr).toMatch(/^pvmd: cannot spawn "absent" .* searched /);
  expect(isRunning(pid)).toBe(false);
  expect(readdirSync(machine.dir)).toEqual([]);
});

test("it outlives the reader of its output", async () => {
  const machine = place();
  const { child } = await startPvmd(machine, ["--output-to-stdout"]);
  child.stdout.destroy();
  const client = await Client.enrol(machine);
  await client.exitOf(...(await client.spawn("/bin/echo", { output: NO_SINK })));
  expect(await client.run("/bin/echo", { args: ["alive"] })).toBe("alive\n");
});
