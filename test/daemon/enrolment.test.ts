import { linkSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { TDPROTOCOL, TM_CONN2, TM_CONNECT, TM_HALT } from "../../src/api/tags.js";
import { LOCAL_DAEMON } from "../../src/wire/tid.js";
import { startMachine } from "../support/machine.js";
import { succeed, until } from "../support/process.js";
import { addressOf, Client, ints, logOf } from "./client.js";

test("a peer that has not enrolled cannot choose a file for the daemon to write", async () => {
  const machine = await startMachine();
  const at = (name) => join(machine.dir, name);
  const files = { precious: "", "pvm-full": "text", "pvm-public": "", target: "", original: "" };
  for (const [name, text] of Object.entries(files))
    writeFileSync(at(name), text, { mode: name === "pvm-public" ? 0o644 : 0o600 });
  symlinkSync(at("target"), at("pvm-symlink"));
  linkSync(at("original"), at("pvm-hardlink"));
  await succeed("mkfifo", ["-m600", at("pvm-fifo")]);

  for (const name of [...Object.keys(files), "pvm-symlink", "pvm-hardlink", "pvm-fifo", "pvm-absent"]) {
    const stranger = new Client(machine);
    const reply = await stranger.request(TM_CONNECT, ints(TDPROTOCOL).string(at(name)));
    expect(reply.ints(2), name).toEqual([TDPROTOCOL, 0]);
    await stranger.closed;
  }
  for (const [name, text] of Object.entries(files)) expect(readFileSync(at(name), "utf8"), name).toBe(text);
  expect(readdirSync(machine.dir)).not.toContain("pvm-absent");
});

test("a peer that has not enrolled is dropped as soon as it announces a large packet", async () => {
  const machine = await startMachine();
  const stranger = new Client(machine);
  stranger.socket.write(ints(LOCAL_DAEMON, -1, 5000, 3 << 24).finish());
  await stranger.closed;
  expect(logOf(machine)).toContain("larger than the limit of 4096 bytes");
});

test("endless small fragments count towards that limit", async () => {
  const machine = await startMachine();
  const stranger = new Client(machine);
  stranger.socket.write(ints(LOCAL_DAEMON, -1, 32, 1 << 24, ...Array(8).fill(0)).finish());
  for (let i = 0; i < 100; i++) stranger.socket.write(ints(LOCAL_DAEMON, -1, 0, 0).finish());
  await stranger.closed;
  expect(logOf(machine)).toContain("larger than the limit");
});

test("no request is served before enrolment", async () => {
  const machine = await startMachine();
  for (const tag of [TM_HALT, TM_CONN2]) {
    const stranger = new Client(machine);
    stranger.send(LOCAL_DAEMON, tag, ints(0, 0));
    await stranger.closed;
  }
  expect((await Client.enrol(machine)).tid).toBe(0x40001);
});

test("a peer must write to the daemon's file, which is removed whatever it does", async () => {
  const machine = await startMachine();
  const [idle, vanishing] = [new Client(machine), new Client(machine)];
  await Promise.all([idle.greet(), vanishing.greet()]);
  await expect(idle.request(TM_CONN2, ints(0, 0))).rejects.toThrow("closed");
  vanishing.socket.destroy();
  await until(() => readdirSync(dirname(addressOf(machine))).join() === "socket");
});

test("another version of the protocol is refused, with the reason in the log", async () => {
  const machine = await startMachine();
  const stranger = new Client(machine);
  expect((await stranger.request(TM_CONNECT, ints(1317).string(""))).ints(2)).toEqual([TDPROTOCOL, 0]);
  await stranger.closed;
  expect(logOf(machine)).toContain("it speaks protocol 1317, not 1318");
});
