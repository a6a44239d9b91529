import { join } from "node:path";
import type { Compiler } from "./compilers.js";
import { libraryFolder } from "./root.js";

export interface FortranSetup {
  /** What to run, with the flags that go before the user's. */
  command: string[];
  /** The libfpvm3.a whose calling convention fits this compiler and these flags. */
  archive: string;
}

export async function fortranSetup(
  compiler: Compiler,
  _args: readonly string[],
  root: string,
): Promise<FortranSetup> {
  return {
    command: [...compiler.command, "-std=legacy", "-fallow-invalid-boz"],
    archive: join(libraryFolder(root), "libfpvm3.a"),
  };
}
