// What a second user of the host cannot do to lanes and to the build cache. These need root.

import { chmodSync, existsSync, readdirSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cli, pvmTs, run, scratchFolder, succeed, until } from "../../support/process.js";
import { startTaskMachine } from "../../task/support.js";

/** An id that needs no account. */
const otherUser = { uid: 61234, gid: 61234 };

function folderWithMode(mode) {
  const folder = scratchFolder();
  chmodSync(folder, mode);
  return folder;
}

function segmentsIn(folder) {
  return readdirSync(folder)
    .map((name) => join(folder, name))
    .filter((path) => existsSync(path) && readlinkSync(path).includes("pvm-lanes"));
}

test("another user cannot read a message that waits on a lane", async () => {
  const machine = await startTaskMachine();
  const [a, b] = [await machine.join(), await machine.join()];
  const readable = (options) =>
    run("grep", ["-l", "a secret", ...segmentsIn(`/proc/${process.pid}/fd`)], options);
  await until(async () => {
    await a.send(b.tid, 1, "a secret");
    await b.recv();
    return segmentsIn(`/proc/${process.pid}/fd`).length > 0 && (await readable()).stdout;
  });
  expect(await readable(otherUser)).toMatchObject({
    stdout: "",
    stderr: expect.stringContaining("Permission denied"),
  });
});

test("another user can write nowhere in a cache, even one built under umask 0", async () => {
  const cache = join(folderWithMode(0o755), "cache");
  const env = { ...process.env, PVM_TS_CACHE: cache, PVM_TS_CFLAGS: "-O0 -fno-lto" };
  await succeed("sh", ["-c", 'umask 0; exec "$@"', "sh", process.execPath, cli, "root"], { env });
  const find = (...tests) =>
    succeed("find", [cache, "!", "-type", "l", ...tests], { ...otherUser, cwd: "/" });
  expect(await find("-name", "libpvm3.a")).not.toBe("");
  expect(await find("-writable")).toBe("");
});

test.each([
  ["link", (path, target) => succeed("ln", ["-s", target, path], otherUser)],
  ["folder", (path) => succeed("mkdir", [path], otherUser)],
])("a %s that another user plants where the cache would go is refused", async (_, plant) => {
  const [shared, target] = [folderWithMode(0o1777), scratchFolder()];
  const planted = join(shared, `pvm-ts-cache.${process.geteuid()}`);
  await plant(planted, target);
  const homeless = { PVM_TS_CACHE: "", XDG_CACHE_HOME: "/dev/null", TMPDIR: shared };
  expect(await pvmTs(["root"], { env: { ...process.env, ...homeless } })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("another user"),
  });
  expect(readdirSync(`${planted}/`)).toEqual([]);
});

test("a cache in a folder where another user could swap it for a link is refused", async () => {
  const env = { ...process.env, PVM_TS_CACHE: join(folderWithMode(0o777), "cache") };
  expect(await pvmTs(["root"], { env })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("set PVM_TS_CACHE"),
  });
});
