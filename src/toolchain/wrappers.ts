// `pvm-ts cc`, `c++` and `f77`: a compiler's command line with PVM added.

import { join } from "node:path";
import { dialectOf, findCompiler, type Dialect, type Language } from "./compilers.js";
import { fortranSetup } from "./fortran.js";
import { ensureRoot, libraryFolder } from "./root.js";

const STOP_BEFORE_LINKING = new Set(["-c", "-S", "-E", "-M", "-MM", "-fsyntax-only"]);

/** Our flags come before the user's, so that theirs win; our libraries come after. */
export async function compilerCommand(language: Language, args: readonly string[]): Promise<string[]> {
  const compiler = findCompiler(language);
  const root = await ensureRoot();
  const folder = libraryFolder(root);
  const { command, archive } =
    language === "fortran"
      ? await fortranSetup(compiler, args, root)
      : {
          command: [...compiler.command, ...legacyFlags(language, await dialectOf(compiler))],
          archive: join(folder, "libpvm3.a"),
        };
  const compile = [...command, `-I${join(root, "include")}`];
  const hasInput = args.some((arg) => !arg.startsWith("-") || arg === "-");
  if (!hasInput || args.some((arg) => STOP_BEFORE_LINKING.has(arg))) return [...compile, ...args];

  // Each archive holds the whole library; -lfpvm3 could only name the wrong profile's.
  const userArgs = language === "fortran" ? args.filter((arg) => arg !== "-lfpvm3") : args;
  const resetLanguage = args.some((arg) => arg.startsWith("-x")) ? ["-x", "none"] : [];
  const shared = args.includes("-shared") ? sharedLibraryFlags(folder) : [];
  return [...compile, `-L${folder}`, ...shared, ...userArgs, ...resetLanguage, archive, "-lm"];
}

/** A shared module takes the shared library, so that it and the program that loads it are one task. */
function sharedLibraryFlags(folder: string): string[] {
  return [
    "-Wl,--push-state,--no-as-needed",
    "-l:libpvm3.so.3",
    "-Wl,--pop-state",
    "-Xlinker",
    `-rpath=${folder}`,
  ];
}

/** Keeps what old compilers accepted a warning at most. */
function legacyFlags(language: "c" | "c++", { family, version }: Dialect): string[] {
  const portability = ["-DHASSTDLIB", "-DSYSVSTR"];
  if (language === "c++")
    return [...portability, "-Wno-write-strings", family === "gcc" ? "-fpermissive" : "-Wno-register"];
  const flags = [...portability, "-fcommon"];
  if (family === "gcc") return version >= 14 ? [...flags, "-std=gnu17", "-fpermissive"] : flags;
  const nowErrors = [
    "implicit-int",
    "implicit-function-declaration",
    "int-conversion",
    "return-type",
    "incompatible-pointer-types",
  ];
  return [...flags, ...nowErrors.map((warning) => `-Wno-error=${warning}`)];
}
