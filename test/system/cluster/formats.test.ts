import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { compile } from "../../support/machine.js";
import { cli, succeed } from "../../support/process.js";
import { programs, useCluster } from "./rig/machine.js";

const cluster = useCluster([{ name: "a" }, { name: "b" }]);
const DOUBLED = "1 2 3, -600 -140000 -10000000, 3 0.5 -6, 2e+100 -0.2 14, Hello, 60000 4000000000 4200000000";
const PEERS = ["formats", "formatsf", "formatsts"];

beforeAll(async () => {
  const { bin, network } = cluster;
  const env = { ...process.env, CC: "s390x-linux-gnu-gcc" };
  const crossCompile = [cli, "cc", "-static", join(programs, "formats.c"), "-o", join(bin, "formats.s390x")];
  await succeed(process.execPath, crossCompile, { env, timeout: 250_000 });
  network.write("big-endian", `#!/bin/sh\nexec qemu-s390x "${bin}/formats.s390x" "$@"\n`, 0o755);
  await compile(join(programs, "formats.c"), join(bin, "formats"));
  await compile(join(programs, "formatsf.f"), join(bin, "formatsf"));
  copyFileSync(join(programs, "formatsts.ts"), join(bin, "formatsts.ts"));
}, 300_000);

test.each([
  ["on another host", "b", {}],
  ["on another host, by direct routes", "b", { PVM_ROUTE: "direct" }],
  ["on its own host", "a", {}],
])(
  "a big-endian task exchanges every type with little-endian ones %s, and refuses raw data",
  async (_, host, env) => {
    await cluster.start("b\n", { env });
    const { stdout } = await cluster.master.run(
      [join(cluster.network.shared, "big-endian"), host, ...PEERS],
      { env },
    );
    expect(stdout).toBe(PEERS.map((peer) => `${peer}: ${DOUBLED}; raw there -12, raw here -12\n`).join(""));
  },
);

test("hosts of one data format read each other's raw data", async () => {
  await cluster.start("b\n");
  const { stdout } = await cluster.master.run([join(cluster.bin, "formats"), "b", ...PEERS]);
  expect(stdout).toBe(PEERS.map((peer) => `${peer}: ${DOUBLED}; raw there 258, raw here 258\n`).join(""));
});
