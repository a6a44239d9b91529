// Two hosts on one veth link, in network namespaces: pvm-ts beside stock PVM. It needs root.

import { root } from "../test/support/machine.js";
import { Network } from "../test/system/cluster/rig/network.js";
import { until } from "../test/system/cluster/rig/sandbox.js";
import type { Case, Comparison, Trial } from "./compare.js";
import { type Installation, outputOf, parseFigures, program } from "./machines.js";

const STOCK = { PVM_ROOT: "/usr/lib/pvm3", PVM_DPATH: "/usr/bin/pvmd", PVM_RSH: "/usr/bin/ssh" };

/** Runs a case of pvmbench.c on host a, with its peer on host b. */
function acrossHosts(lib: Installation, name: string, route: "default" | "direct"): Trial {
  return async () => {
    const path = await program("pvmbench.c", lib);
    const network = await Network.create([{ name: "a" }, { name: "b" }]);
    try {
      const { box } = network.host("a");
      const [pvmd, env] = lib === "stock" ? [STOCK.PVM_DPATH, STOCK] : [`${root}/lib/pvmd`, {}];
      // Stock cannot start other hosts from a name that is loopback.
      await box.start([pvmd, "-na.lan", network.write("hostfile", "b\n")], { env }).printed(/\n/);
      const showHosts = { input: "conf\nquit\n", env: STOCK };
      await until("b has joined", async () => (await box.run(["pvm"], showHosts)).stdout.includes("2 hosts"));
      return parseFigures(outputOf(await box.run([path, name, route], { env: { PVMBENCH_HOST: "b" } })));
    } finally {
      await network.destroy();
    }
  };
}

function comparisons(
  figure: string,
  unit: string,
  targets: { default: number; direct?: number },
): Comparison[] {
  const stock = {
    default: acrossHosts("stock", figure, "default"),
    direct: acrossHosts("stock", figure, "direct"),
  };
  return (["default", "direct"] as const).map((route) => ({
    name: `two hosts, ${figure}, ${route} route`,
    unit,
    figure,
    ours: acrossHosts("ours", figure, route),
    peers: [{ name: `stock, ${route} route`, is: [stock[route]], target: targets[route] }],
  }));
}

export const twoHostLatency: Case = { comparisons: comparisons("latency", "µs", { default: 1 }) };
export const twoHostBandwidth: Case = {
  comparisons: comparisons("bandwidth", "MB/s", { default: 2, direct: 2 }),
};
