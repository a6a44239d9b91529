import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { Client, residentMiB } from "../../daemon/client.js";
import { startMachine } from "../../support/machine.js";
import { until } from "../../support/process.js";

const DATA = 1;

test("memory and descriptors are flat over 20,000 spawns", { timeout: 600_000 }, async () => {
  const machine = await startMachine();
  const client = await Client.enrol(machine);
  const descriptors = () => readdirSync(`/proc/${machine.pid}/fd`).length;
  async function spawnMany(total) {
    for (let done = 0; done < total; done += 100) {
      const tids = await client.spawn("/bin/echo", { count: 100 });
      expect(tids.filter((tid) => tid < 0)).toEqual([]);
      // Some that enrol, too, each leaving state behind for the daemon to clear.
      for (let i = 0; i < 10; i++) {
        const visitor = await Client.enrol(machine);
        await Promise.all([visitor.put(`entry ${visitor.tid}`, 1), visitor.call("context", { context: 0 })]);
        await visitor.notify(1, DATA, [client.tid]);
        visitor.socket.destroy();
        tids.push(visitor.tid);
      }
      await client.exitOf(...tids);
      client.inbox.length = 0;
    }
    return { mebibytes: residentMiB(machine.pid), descriptors: descriptors() };
  }
  const early = await spawnMany(5000);
  const late = await spawnMany(15_000);
  console.log(`resident MiB after 5,000 and 20,000 spawns: ${early.mebibytes}, ${late.mebibytes}`);
  expect(late.descriptors).toBe(early.descriptors);
  expect(late.mebibytes - early.mebibytes).toBeLessThan(10);
});

test("a 1 GiB message costs the daemon about its size, which it gives back", async () => {
  const machine = await startMachine();
  const [sender, reader] = [await Client.enrol(machine), await Client.enrol(machine)];
  const body = Buffer.alloc(1 << 30, "a pattern of 23 letters");
  sender.send(reader.tid, DATA, body);
  const { fragments } = await reader.receive(DATA);
  expect(fragments[0].equals(body)).toBe(true);
  console.log(`peak MiB: ${residentMiB(machine.pid, "VmHWM")}`);
  expect(residentMiB(machine.pid, "VmHWM")).toBeLessThan(1.25 * 1024);
  await until(() => residentMiB(machine.pid) < 80);
});

test("the backlog of a task that ends without reading is given back", async () => {
  const machine = await startMachine();
  const [sender, deaf] = [await Client.enrol(machine), await Client.enrol(machine)];
  deaf.socket.pause();
  for (let i = 0; i < 30_000; i++) await sender.send(deaf.tid, DATA, Buffer.alloc(10_000));
  await sender.settle();
  expect(residentMiB(machine.pid)).toBeGreaterThan(280);
  deaf.socket.destroy();
  await until(() => residentMiB(machine.pid) < 80);
});
