import { test } from "vitest";
import { useCluster } from "../cluster/rig/machine.js";
import { expectClean, timeout, useGame } from "./game.js";

const cluster = useCluster([{ name: "alpha" }, { name: "beta" }]);
const play = useGame();

test("the same holds between hosts, through the daemons and on TCP routes", { timeout }, async () => {
  await cluster.start("beta\n");
  const [{ pid }] = await cluster.master.processes(/^pvmd3/);
  const seats = [
    ..."c c-direct c-fickle ts stock".split(" ").map((kind) => `${kind}@alpha`),
    ..."c-cramped c-direct fortran-direct ts-daemon stock-direct".split(" ").map((kind) => `${kind}@beta`),
  ];
  const run = (command, env) => cluster.master.run(command, { env });
  expectClean(await play(run, pid, seats), ["lanes", "tcpRoutes"]);
});
