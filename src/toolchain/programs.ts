// Turns the files given to `pvm-ts run` into programs on a spawn path.

import { existsSync, mkdirSync, statSync, symlinkSync } from "node:fs";
import { dirname, join, parse, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { packageRoot } from "../package-root.js";
import { findCompiler, type Language } from "./compilers.js";
import { allEnded, isExecutableFile, runTool, wordsOf } from "./process.js";
import { ensureRoot, ensureRuntimeRoot } from "./root.js";
import { compilerCommand } from "./wrappers.js";

type Kind = Language | "script" | "executable";

const extensions: Record<Exclude<Kind, "executable">, string[]> = {
  c: [".c"],
  "c++": [".C", ".cc", ".cpp", ".cxx"],
  fortran: [".f", ".F", ".for", ".FOR", ".ftn", ".f77", ".f90", ".F90", ".f95", ".F95"],
  script: [".ts", ".mts", ".js", ".mjs"],
};
const flagVariables: Record<Language, string> = { c: "CFLAGS", "c++": "CXXFLAGS", fortran: "FFLAGS" };

export interface Program {
  /** What `pvm_spawn` calls it. */
  name: string;
  file: string;
  kind: Kind;
}

/** Reads arguments of the form `FILE` or `NAME=FILE`. */
export function describePrograms(args: readonly string[]): Program[] {
  const programs = new Map<string, Program>();
  for (const program of args.map(describeProgram)) {
    const rival = programs.get(program.name);
    if (rival && rival.file !== program.file)
      throw new Error(
        `${rival.file} and ${program.file} would both be called ${program.name}; give one as NAME=FILE`,
      );
    programs.set(program.name, program);
  }
  return [...programs.values()];
}

function describeProgram(arg: string): Program {
  const named = existsSync(arg) ? null : /^([^/=]+)=(.+)$/.exec(arg);
  const given = named?.[2] ?? arg;
  const file = resolve(given);
  if (!existsSync(file)) throw new Error(`${given} does not exist (the program's own arguments go after --)`);
  if (!statSync(file).isFile()) throw new Error(`${given} is not a file`);
  const { name, base, ext } = parse(file);
  const kind = (Object.keys(extensions) as (keyof typeof extensions)[]).find((key) =>
    extensions[key].includes(ext),
  );
  if (kind) return { name: named?.[1] ?? name, file, kind };
  if (isExecutableFile(file)) return { name: named?.[1] ?? base, file, kind: "executable" };
  throw new Error(
    `${given} is neither executable nor a source (${Object.values(extensions).flat().join(" ")})`,
  );
}

/** The PVM_ROOT tree for these programs. A missing compiler is reported before anything is built. */
export function rootFor(programs: readonly Program[]): Promise<string> {
  const languages = programs.map(({ kind }) => kind).filter(isLanguage);
  languages.forEach(findCompiler);
  return languages.length > 0 ? ensureRoot() : ensureRuntimeRoot();
}

function isLanguage(kind: Kind): kind is Language {
  return kind in flagVariables;
}

/** Puts every program in `binFolder`, and returns the command that starts each. */
export function buildPrograms(
  programs: readonly Program[],
  binFolder: string,
  scratchFolder: string,
): Promise<string[][]> {
  mkdirSync(binFolder, { recursive: true });
  const build = async ({ name, file, kind }: Program): Promise<string[]> => {
    const path = join(binFolder, name);
    if (isLanguage(kind)) await compile(kind, file, path, join(scratchFolder, name));
    else symlinkSync(file, kind === "script" ? path + parse(file).ext : path);
    if (kind !== "script") return [kind === "executable" ? file : path];
    return [process.execPath, "--import", pathToFileURL(join(packageRoot, "dist/task/loader.js")).href, file];
  };
  return allEnded(programs.map(build));
}

/** Compiles inside `scratch`, which takes the compiler's temporary files and Fortran's .mod files. */
async function compile(language: Language, file: string, output: string, scratch: string): Promise<void> {
  mkdirSync(scratch, { recursive: true });
  let source = file;
  // No compiler knows this extension.
  if (file.endsWith(".f77")) symlinkSync(file, (source = join(scratch, `${parse(file).name}.f`)));
  const flags = ["-O2", `-I${dirname(file)}`, ...userFlags(flagVariables[language])];
  const libraries = [...userFlags("LDFLAGS"), ...userFlags("LDLIBS")];
  const command = await compilerCommand(language, [...flags, source, "-o", output, ...libraries]);
  await runTool(command, { cwd: scratch, env: { ...process.env, TMPDIR: scratch } });
}

/** A variable's flags, with their relative paths made absolute. */
function userFlags(variable: string): string[] {
  return wordsOf(process.env[variable]).map((word) => {
    const [, option = "", path] = /^(-[IL])?(.*)$/.exec(word) ?? [];
    return path !== "" && existsSync(path) ? option + resolve(path) : word;
  });
}
