// Debian's NetPIPE binaries, as they are. Figures are MB/s, named by the message's size in bytes.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { arch, root } from "../test/support/machine.js";
import type { Figures, Trial } from "./compare.js";
import { mpirun, onMachine, outputOf, scratch, type Installation } from "./machines.js";

/** Left to itself NetPIPE takes a third of a second for each size, so the repeats are fixed. */
const SWEEPS = [
  ["-l", "1", "-u", "16384", "-n", "500"],
  ["-l", "32768", "-u", "4194304", "-n", "10"],
];
const results = join(scratch, "netpipe.out");

async function sweep(run: (args: string[]) => Promise<unknown>): Promise<Figures> {
  const figures: Figures = {};
  for (const range of SWEEPS) {
    await run([...range, "-p", "0", "-o", results]);
    for (const line of readFileSync(results, "utf8").trim().split("\n")) {
      const [bytes, mebibitsPerSecond] = line.trim().split(/\s+/).map(Number);
      figures[bytes] = (mebibitsPerSecond * 2 ** 20) / 8e6;
    }
  }
  return figures;
}

export function netpipePvm(installation: Installation): Trial {
  const env = installation === "ours" ? { LD_LIBRARY_PATH: join(root, "lib", arch) } : {};
  return () =>
    sweep((args) =>
      onMachine(installation, async (machine) => {
        const receiver = machine.run("NPpvm", args, { env });
        // The sender takes the one other task in the machine for its receiver, so that must be there.
        await sleep(300);
        outputOf(await machine.run("NPpvm", [...args, "-h", "localhost"], { env }));
        await receiver;
      }),
    );
}

export const netpipeMpi: Trial = () => sweep((args) => mpirun(2, ["NPopenmpi", ...args]));
