// Fits libfpvm3 and the pvm3 module to a Fortran compiler and its flags.

import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { synchronise } from "../generator/outputs.js";
import {
  defaultProfile,
  profileNamed,
  profileWith,
  type Profile,
  type Traits,
} from "../generator/profiles.js";
import { cached, digest } from "./cache.js";
import { findCompiler, MissingCompiler, type Compiler } from "./compilers.js";
import { buildFortranArchive } from "./libraries.js";
import { sourcesUnder } from "./objects.js";
import { findExecutable, runTool } from "./process.js";
import { libraryFolder } from "./root.js";

export interface FortranSetup {
  /** What to run, with the flags that go before the user's. */
  command: string[];
  /** The libfpvm3.a whose calling convention fits this compiler and these flags. */
  archive: string;
}

/** The flags that change how subroutines are called. Of two that conflict, the later wins. */
const conventionFlags = new Map<string, Partial<Traits>>([
  ["-fno-underscoring", { symbols: "bare" }],
  ["-funderscoring", { symbols: "underscore" }],
  ["-fdefault-integer-8", { integerBytes: 8 }],
  ["-finteger-4-integer-8", { integerBytes: 8 }],
  ["-fno-default-integer-8", { integerBytes: 4 }],
  ["-i8", { integerBytes: 8 }],
  ["-fdefault-real-8", { realBytes: 8 }],
  ["-freal-4-real-8", { realBytes: 8 }],
  ["-fno-default-real-8", { realBytes: 4 }],
  ["-r8", { realBytes: 8 }],
]);

const unsupportedFlag = /^-f(default-real-(10|16)|real-4-real-(10|16)|real-8-real-\d+)$/;

export async function fortranSetup(
  compiler: Compiler,
  args: readonly string[],
  root: string,
): Promise<FortranSetup> {
  const driver = driverOf(compiler);
  const given = [...compiler.command.slice(1), ...args];
  const profile = profileFor([...given.flatMap(flagsRecordedIn), ...given]);
  const { version, family } = await identify(compiler, driver);
  const command = [...driver];
  if (family === "gfortran") {
    command.push("-std=legacy", ...(version >= 10 ? ["-fallow-invalid-boz"] : []));
    if (profile.name !== defaultProfile.name) command.push("-frecord-gcc-switches");
  }
  if (family !== "other") {
    // Otherwise DOUBLE PRECISION would take 16 bytes, and REAL8 could mean either size.
    if (given.includes("-fdefault-real-8") && profile.realBytes === 8) command.push("-fdefault-double-8");
    command.push(`-I${await moduleFolder(compiler, profile, root)}`);
  }
  return { command, archive: await archiveFor(profile, root) };
}

/** `$PVM_FORTRAN_PROFILE`, or else the profile that a compiler's flags call for. */
export function profileFor(flags: readonly string[]): Profile {
  if (process.env.PVM_FORTRAN_PROFILE) return profileNamed(process.env.PVM_FORTRAN_PROFILE);
  const unsupported = flags.find((flag) => unsupportedFlag.test(flag));
  if (unsupported)
    throw new Error(`${unsupported} gives reals a size that PVM's type codes do not describe; leave it out`);
  return profileWith(
    flags.reduce<Traits>((traits, flag) => ({ ...traits, ...conventionFlags.get(flag) }), defaultProfile),
  );
}

/** Makefiles often leave FFLAGS off the link line, so objects are asked how they were compiled. */
function flagsRecordedIn(arg: string): string[] {
  if (!arg.endsWith(".o") || !statSync(arg, { throwIfNoEntry: false })?.isFile()) return [];
  const records = readFileSync(arg, "latin1").match(/GNU Fortran[^\0]*/g) ?? [];
  return records.flatMap((record) => record.split(" "));
}

/** f2c only translates; fort77 runs it and the C compiler as one command. */
function driverOf({ command: [program, ...words] }: Compiler): string[] {
  if (basename(program) !== "f2c") return [program, ...words];
  const fort77 = findExecutable("fort77");
  if (!fort77)
    throw new MissingCompiler("f2c needs its driver", "install it with: sudo apt-get install fort77");
  return [fort77, ...words];
}

interface Identity {
  family: "gfortran" | "flang" | "other";
  version: number;
}

async function identify({ identity }: Compiler, driver: readonly string[]): Promise<Identity> {
  const path = await cached(`fortran/version-${digest([identity])}`, async (draft) =>
    writeFileSync(draft, await runTool([...driver, "--version"]).catch(() => "")),
  );
  const [banner] = readFileSync(path, "utf8").split("\n");
  const family = banner.startsWith("GNU Fortran") ? "gfortran" : /flang/.test(banner) ? "flang" : "other";
  return { family, version: Number(/(\d+)\.\d+/.exec(banner)?.[1] ?? 0) };
}

/** A folder holding pvm3.mod, whose format is the compiler's own. */
function moduleFolder(compiler: Compiler, { integerBytes }: Profile, root: string): Promise<string> {
  const source = join(root, "include/pvm3.F90");
  const flags = ["-fsyntax-only", ...(integerBytes === 8 ? ["-fdefault-integer-8"] : [])];
  return cached(`fortran/module-${digest([compiler.identity, ...flags, readFileSync(source)])}`, (folder) => {
    mkdirSync(folder);
    return runTool([...compiler.command, ...flags, source], { cwd: folder });
  });
}

async function archiveFor(profile: Profile, root: string): Promise<string> {
  if (profile.name === defaultProfile.name) return join(libraryFolder(root), "libfpvm3.a");
  // The root's name changes with every source that the archive depends on.
  const folder = await cached(`fortran/${profile.name}-${digest([root])}`, async (folder) => {
    const { profileOutputs } = await import("../generator/index.js");
    synchronise(profileOutputs(profile), folder);
    await buildFortranArchive(findCompiler("c"), sourcesUnder(folder), join(folder, "libfpvm3.a"));
  });
  return join(folder, "libfpvm3.a");
}
