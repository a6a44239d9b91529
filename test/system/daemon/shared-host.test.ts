// A host shared with another user, and one whose disk fills. These need root.

import { chmodSync, lstatSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { addressFilePath, logFilePath } from "../../../src/wire/address.js";
import { buildActor } from "../../daemon/actor.js";
import { addressOf, Client, logOf, NO_SINK } from "../../daemon/client.js";
import { root, startMachine } from "../../support/machine.js";
import { run, scratchFolder, start, succeed, until } from "../../support/process.js";

const pvmd = join(root, "lib/pvmd");
/** An id that needs no account. */
const otherUser = { uid: 61234, gid: 61234 };

function sharedFolder() {
  const folder = scratchFolder();
  chmodSync(folder, 0o1777);
  return folder;
}

test("another user cannot enrol, even if the socket is opened to everyone", async () => {
  const machine = await startMachine();
  chmodSync(machine.dir, 0o1777);
  const actor = await buildActor(machine);
  const socket = addressOf(machine);
  const enrol = async () =>
    Number((await machine.run(actor, ["enrol"], { ...otherUser, env: { PVMSOCK: socket } })).stdout || -1);

  expect((await run("ls", [dirname(socket)], otherUser)).stderr).toContain("Permission denied");
  chmodSync(dirname(socket), 0o777);
  chmodSync(socket, 0o777);
  expect(await enrol()).toBeLessThan(0);
  expect(logOf(machine)).toContain(`which belongs to user ${otherUser.uid}`);
  expect((await Client.enrol(machine)).tid).toBe(0x40001);
});

test("links that another user plants in a shared folder are never followed", async () => {
  const env = { ...process.env, PVM_TMP: sharedFolder() };
  const victim = join(scratchFolder(), "victim");
  writeFileSync(victim, "precious");
  for (const name of [addressFilePath(env), logFilePath(env)])
    await succeed("ln", ["-s", victim, name], otherUser);
  expect(await run(pvmd, [], { env })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("is not a file of yours"),
  });

  rmSync(addressFilePath(env));
  await startMachine({ env: { PVM_TMP: env.PVM_TMP } });
  await until(() => lstatSync(logFilePath(env), { throwIfNoEntry: false })?.isFile());
  expect(readFileSync(victim, "utf8")).toBe("precious");
});

test("an address file that another user made is not trusted", async () => {
  const env = { ...process.env, PVM_TMP: sharedFolder() };
  await succeed("touch", [addressFilePath(env)], otherUser);
  expect(await run(pvmd, [], { env })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("set PVM_TMP"),
  });
});

test("a full disk gives errors, and the machine works again once there is room", async () => {
  const folder = scratchFolder();
  const env = { ...process.env, PVM_TMP: folder, PVM_ALLOW_ROOT: "1" };
  const onSmallDisk = (script) =>
    start("unshare", ["-m", "sh", "-c", `mount -t tmpfs -o size=64k none "$PVM_TMP" && ${script}`, pvmd], {
      env,
    });

  const refused = await onSmallDisk('{ cat /dev/zero >"$PVM_TMP/filler"; exec "$0"; }').ended;
  expect(refused).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/pvmd: cannot keep files .*ENOSPC/),
  });

  const { child, output } = onSmallDisk('exec "$0"');
  await until(() => output.stdout);
  const inside = (path) => `/proc/${child.pid}/root${path}`;
  const machine = { dir: scratchFolder(), address: inside(output.stdout.trim()) };
  const actor = await buildActor(await startMachine());
  const client = await Client.enrol(machine, { reach: inside });
  await client.exitOf(...(await client.spawn("/usr/bin/seq", { args: ["100000"], output: NO_SINK })));
  expect(await client.run(actor, { args: ["enrol"] })).toMatch(/^-\d+$/m);
  writeFileSync(inside(logFilePath(env)), "");
  expect(await client.run(actor, { args: ["enrol"] })).toMatch(/^\d+\n$/);
});
