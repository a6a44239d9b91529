// Finds places where another PVM would be used instead of this one.

import { existsSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { findExecutable, runTool } from "../toolchain/process.js";
import { note, ok, problem, type Finding } from "./finding.js";

const USE_OURS = 'eval "$(pvm-ts env)"';

export async function checkShadowing(): Promise<Finding[]> {
  const findings: Finding[] = [];
  const { PVM_ROOT } = process.env;
  if (PVM_ROOT && !isOurLibFolder(join(PVM_ROOT, "lib")))
    findings.push(problem(`PVM_ROOT is ${PVM_ROOT}, so makefiles and scripts use another PVM`, USE_OURS));

  const commands = ["pvm", "pvmd", "aimk"].flatMap((name) => findExecutable(name) ?? []);
  const foreign = commands.filter((path) => !isOurLibFolder(dirname(realpathSync(path))));
  if (foreign.length > 0) findings.push(note(`PATH leads to another PVM's ${foreign.join(", ")}`, USE_OURS));

  const library = await sharedLibraryInUse();
  if (library && !isOurLibFolder(join(dirname(library), "..")))
    findings.push(note(`dynamically linked programs load another PVM's ${library}`, USE_OURS));
  return findings.length > 0 ? findings : [ok("no other PVM is in the way")];
}

function isOurLibFolder(folder: string): boolean {
  return existsSync(join(folder, "locations.sh"));
}

async function sharedLibraryInUse(): Promise<string | undefined> {
  const folders = process.env.LD_LIBRARY_PATH?.split(":") ?? [];
  const chosen = folders.map((folder) => join(folder, "libpvm3.so.3")).find(existsSync);
  if (chosen) return chosen;
  const installed = await runTool(["/sbin/ldconfig", "-p"]).catch(() => "");
  return /\slibpvm3\.so\.3 .*=> (.*)/.exec(installed)?.[1];
}
