// `pvm-ts doctor`

import { checkCompilers } from "./compilers.js";
import { checkHosts } from "./hosts.js";
import { checkShadowing } from "./shadowing.js";
import { checkStaleFiles } from "./stale-files.js";

/** Prints each finding with its fix, and returns whether there was no problem. */
export async function doctor(hostfile?: string): Promise<boolean> {
  const checks = [
    checkCompilers(),
    checkStaleFiles(),
    checkShadowing(),
    hostfile ? checkHosts(hostfile) : [],
  ];
  const findings = (await Promise.all(checks)).flat();
  const margin = " ".repeat(9);
  for (const { level, text, fix } of findings) {
    console.log(level.padEnd(margin.length) + text.replaceAll("\n", `\n${margin}`));
    if (fix) console.log(`${margin}fix: ${fix}`);
  }
  return findings.every(({ level }) => level !== "problem");
}
