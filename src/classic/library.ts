import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import koffi, { type LibraryHandle } from "koffi";
import { ensureRoot, libraryFolder } from "../toolchain/root.js";

/** The machine's own tree if it is one of ours, which needs no compiler; otherwise the package's. */
async function findLibrary(): Promise<string> {
  const libraryIn = (root: string): string => join(libraryFolder(root), "libpvm3.so.3");
  const root = process.env.PVM_ROOT;
  const usable = root && existsSync(join(root, "lib/locations.sh")) && existsSync(libraryIn(root));
  return libraryIn(usable ? root : await ensureRoot());
}

/** Loaded globally, so that the PVM calls of any library loaded later bind to this copy. */
export const library = koffi.load(await findLibrary(), { global: true });

/** Loads a shared library with koffi. Its own PVM calls, from C or Fortran, are made as this task. */
export function loadLibrary(path: string): LibraryHandle {
  return koffi.load(resolve(path));
}
