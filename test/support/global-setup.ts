import { execFileSync } from "node:child_process";
import { dirname } from "node:path";

/** Builds dist/ and the PVM_ROOT tree once, for every test file. */
export default function setup() {
  const node = (...args) =>
    execFileSync(process.execPath, args, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
  node("scripts/build.js");
  process.env.TEST_PVM_ROOT = node("dist/cli/main.js", "root").trim();
  // Tests give each machine its own HOME, which would mean a new cache for each.
  process.env.PVM_TS_CACHE = dirname(process.env.TEST_PVM_ROOT);
}
