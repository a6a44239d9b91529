// What `pvm-ts run` adds for a machine of several hosts: which hosts, and programs fit to be copied to them.

import { existsSync, writeFileSync } from "node:fs";
import { extname, join, resolve } from "node:path";
import { runTool } from "./process.js";
import type { Program } from "./programs.js";

/** The daemon sends a file of this subfolder in place of the program of the same name. */
const PORTABLE_FOLDER = ".portable";

/** Lets bundled CommonJS packages load Node's own modules. */
const DEFINE_REQUIRE =
  'import { createRequire as pvmCreateRequire } from "node:module"; const require = pvmCreateRequire(import.meta.url);';

/** The hostfile given, or else one of the Slurm allocation's nodes, written in `folder`; or else none. */
export async function chooseHostfile(given: string | undefined, folder: string): Promise<string | undefined> {
  if (given !== undefined) {
    if (!existsSync(given)) throw new Error(`the hostfile ${given} does not exist`);
    return resolve(given);
  }
  const { SLURM_JOB_ID, SLURM_JOB_NODELIST } = process.env;
  if (!SLURM_JOB_ID || !SLURM_JOB_NODELIST) return undefined;
  const path = join(folder, "slurm-nodes");
  writeFileSync(path, await runTool(["scontrol", "show", "hostnames", SLURM_JOB_NODELIST]));
  return path;
}

/** Readies the programs for hosts that cannot see them, and returns pvmd's arguments. */
export async function prepareCluster(
  hostfile: string,
  programs: readonly Program[],
  binFolder: string,
): Promise<string[]> {
  await Promise.all(
    programs.filter(({ kind }) => kind === "script").map((script) => bundle(script, binFolder)),
  );
  // Slurm's name for this node need not be its host name.
  const node = process.env.SLURMD_NODENAME;
  return [...(node ? [`-n${node}`] : []), `--share-programs=${binFolder}`, hostfile];
}

/** Joins a script and all that it imports into one file. */
async function bundle({ name, file }: Program, binFolder: string): Promise<void> {
  const { build } = await import("esbuild");
  try {
    await build({
      entryPoints: [file],
      outfile: join(binFolder, PORTABLE_FOLDER, name + extname(file)),
      bundle: true,
      external: ["pvm-ts", "pvm-ts/*"],
      platform: "node",
      target: "node20",
      format: "esm",
      banner: { js: DEFINE_REQUIRE },
      logLevel: "silent",
    });
  } catch (error) {
    const cause = (error as Error).message.split("\n").at(-1);
    console.error(`pvm-ts: ${file} will run only on hosts that have it and its imports: ${cause}`);
  }
}
