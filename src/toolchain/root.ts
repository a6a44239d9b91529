// The PVM_ROOT tree: built on first use, and again when its sources or the compiler change.

import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { packageRoot } from "../package-root.js";
import { cached, digest } from "./cache.js";
import { findCompiler, MissingCompiler, type Compiler } from "./compilers.js";
import { buildLibraries } from "./libraries.js";
import { filesUnder, includeFolder, nativeFlags, nativeFolder } from "./objects.js";
import { shellQuote } from "./process.js";

const treeFolder = join(packageRoot, "src/toolchain/tree");

const architectures: Record<string, string[]> = {
  // The later names are those that old makefiles hard-code.
  x64: ["LINUX64", "LINUX", "LINUXX86_64"],
  ia32: ["LINUX"],
  arm64: ["LINUXAARCH64"],
};
const [architecture, ...otherNames] = architectures[process.arch] ?? [`LINUX${process.arch.toUpperCase()}`];

/** This host's `PVM_ARCH`. */
export const pvmArch = architecture;

export function libraryFolder(root: string): string {
  return join(root, "lib", pvmArch);
}

/** The tree with its libraries. @throws MissingCompiler */
export function ensureRoot(): Promise<string> {
  return ensureTree(findCompiler("c"));
}

/** The tree, without libraries if there is no C compiler: the daemon and TypeScript tasks need none. */
export async function ensureRuntimeRoot(): Promise<string> {
  try {
    return await ensureRoot();
  } catch (error) {
    if (!(error instanceof MissingCompiler)) throw error;
    return ensureTree(undefined);
  }
}

function ensureTree(compiler: Compiler | undefined): Promise<string> {
  const files = [includeFolder, nativeFolder, treeFolder].flatMap(filesUnder);
  const recipe = filesUnder(fileURLToPath(new URL(".", import.meta.url)));
  const contents = [...files, ...recipe].flatMap((path) => [relative(packageRoot, path), readFileSync(path)]);
  const key = digest([
    compiler?.identity ?? "",
    ...nativeFlags(),
    packageRoot,
    process.execPath,
    ...contents,
  ]);
  return cached(`root-${key}`, async (root) => {
    layOutTree(root);
    if (!compiler) return;
    if (process.stderr.isTTY) console.error("pvm-ts: building the libraries, for the first use only");
    await buildLibraries(compiler, libraryFolder(root));
  });
}

function layOutTree(root: string): void {
  for (const folder of ["include", "conf", "lib/pkgconfig", `lib/${pvmArch}`, `bin/${pvmArch}`])
    mkdirSync(join(root, folder), { recursive: true, mode: 0o755 });
  // Written anew rather than copied, because a read-only install would pass on its modes.
  for (const header of filesUnder(includeFolder))
    writeFileSync(join(root, relative(packageRoot, header)), readFileSync(header), { mode: 0o644 });
  for (const template of filesUnder(treeFolder)) {
    const text = readFileSync(template, "utf8").replaceAll("@ARCH@", pvmArch);
    const path = join(root, relative(treeFolder, template).replace("ARCH", pvmArch));
    writeFileSync(path, text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  }
  writeLocations(root, shellQuote(packageRoot));

  const link = (path: string, target: string): void => symlinkSync(target, join(root, path));
  link("Include", "include");
  link("man", join(packageRoot, "man"));
  link(`lib/${pvmArch}/pvm`, "../pvm");
  link(`lib/${pvmArch}/pvmd3`, "../pvmd");
  link(`lib/${pvmArch}/pvmgs`, "../pvmgs");
  link(`bin/${pvmArch}/pvmgs`, "../../lib/pvmgs");
  for (const name of otherNames) {
    for (const folder of ["lib", "bin"]) link(`${folder}/${name}`, pvmArch);
    for (const suffix of ["def", "m4"]) link(`conf/${name}.${suffix}`, `${pvmArch}.${suffix}`);
  }
}

/** Tells the tree's scripts where Node is, and the package: `home` is a shell word. */
export function writeLocations(root: string, home: string): void {
  const lines = [
    "# Read by the scripts beside this file, once they have set PVM_ROOT.",
    `PVM_ARCH=\${PVM_ARCH:-${pvmArch}}`,
    `PVM_TS_HOME=${home}`,
    "export PVM_ROOT PVM_ARCH PVM_TS_HOME",
    `node=${shellQuote(process.execPath)}`,
    '[ -x "$node" ] || node=node',
  ];
  writeFileSync(join(root, "lib/locations.sh"), `${lines.join("\n")}\n`, { mode: 0o644 });
}
