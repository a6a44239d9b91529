import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { compile } from "../../support/machine.js";
import { projectRoot } from "../../support/process.js";
import { useCluster } from "../cluster/rig/machine.js";

const cluster = useCluster([{ name: "alpha" }, { name: "beta" }]);

beforeAll(async () => {
  const source = join(projectRoot, "test/native/programs/routes.c");
  for (const lib of ["ours", "stock"]) await compile(source, join(cluster.bin, `routes-${lib}`), { lib });
});

/** Plays a scenario with its master on alpha and its worker on beta, in the folder that both see. */
async function play(args, worker = "ours") {
  await cluster.start("beta\n");
  const [{ pid }] = await cluster.master.processes(/^pvmd3/);
  const result = await cluster.master.run(
    ["sh", "-c", 'cd && exec "$@"', "sh", join(cluster.bin, "routes-ours"), ...args.split(" ")],
    { env: { DAEMON_PID: String(pid), WORKER: `routes-${worker}`, WORKER_HOST: "beta" } },
  );
  expect(result, result.stderr).toMatchObject({ status: 0, stdout: "ok\n" });
}

test.each([
  ["master", "ours"],
  ["worker", "ours"],
  ["both", "ours"],
  ["master", "stock"],
  ["worker", "stock"],
])("a TCP route asked for by %s, with a worker on %s library, bypasses the daemons", (asker, worker) =>
  play(`used ${asker}`, worker),
);

test("a route whose receiver is busy is cut and opened again, in order", () => play("busy"));
test("a route opened in mid-stream keeps the order", () => play("granting"));
test("what a killed task sent by a route comes before its exit notice", () => play("killed"));
test("a connection without the token gets nothing, and the route still opens", () => play("token"));
