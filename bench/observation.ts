// What observing a program costs, and what the hooks for it cost when nobody observes.

import { join } from "node:path";
import { arch } from "../test/support/machine.js";
import { cli, projectRoot, run, succeed } from "../test/support/process.js";
import type { Case, Comparison, Trial } from "./compare.js";
import { outputOf, parseFigures, program, scratch } from "./machines.js";

const WITHIN_3_PERCENT = 0.97;

let unhooked: Promise<string> | undefined;

async function buildWithoutHooks(): Promise<string> {
  const env = { ...process.env, PVM_TS_CFLAGS: "-DWITHOUT_OBSERVERS" };
  const root = (await succeed(process.execPath, [cli, "root"], { env })).trim();
  const output = join(scratch, "pvmbench-unhooked");
  const source = join(projectRoot, "bench/programs/pvmbench.c");
  const libraries = [`-L${root}/lib/${arch}`, "-l:libgpvm3.a", "-l:libpvm3.a", "-lm"];
  await succeed("gcc", ["-O2", `-I${root}/include`, source, "-o", output, ...libraries]);
  return output;
}

function comparisons(figure: string, unit: string): Comparison[] {
  const trial =
    (flags: string[], build = () => program("pvmbench.c", "ours")): Trial =>
    async () => {
      const args = [cli, "run", ...flags, await build(), "--", figure, "default"];
      return parseFigures(outputOf(await run(process.execPath, args)));
    };
  const plain = trial([]);
  const withoutHooks = trial([], () => (unhooked ??= buildWithoutHooks()));
  const observed = (...flags: string[]): Comparison => {
    const peers = [{ name: "unobserved", is: [plain] }];
    return { name: `${figure} with ${flags[0]}`, unit, figure, ours: trial(flags), peers };
  };
  const peers = [{ name: "no hooks", is: [withoutHooks], target: WITHIN_3_PERCENT }];
  return [
    { name: `${figure}, unobserved`, unit, figure, ours: plain, peers },
    observed("--trace", join(scratch, "trace.json")),
    observed("--check"),
  ];
}

export const observedLatency: Case = { comparisons: comparisons("latency", "µs") };
export const observedRate: Case = { comparisons: comparisons("rate", "msg/s") };
