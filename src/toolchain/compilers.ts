import { realpathSync, statSync } from "node:fs";
import { basename } from "node:path";
import { findExecutable, runTool, wordsOf } from "./process.js";

const languages = {
  c: { title: "C", variables: ["CC"], names: ["cc", "gcc", "clang"], debianPackage: "gcc" },
  "c++": { title: "C++", variables: ["CXX"], names: ["c++", "g++", "clang++"], debianPackage: "g++" },
  fortran: {
    title: "Fortran",
    variables: ["FC", "F77"],
    names: ["gfortran", "flang", "flang-new", "f77"],
    debianPackage: "gfortran",
  },
} as const;

export type Language = keyof typeof languages;

export interface Compiler {
  /** The executable's path, then any words that followed it in `CC`, `CXX` or `FC`. */
  command: string[];
  /** Changes when the compiler is replaced or upgraded. */
  identity: string;
}

export class MissingCompiler extends Error {
  constructor(
    readonly problem: string,
    readonly fix: string,
  ) {
    super(`${problem}; ${fix}`);
  }
}

export function findCompiler(language: Language): Compiler {
  const { title, variables, names, debianPackage } = languages[language];
  for (const variable of variables) {
    const [name, ...words] = wordsOf(process.env[variable]);
    if (name === undefined || [name, ...words].some(isOurWrapper)) continue;
    const path = findExecutable(name);
    if (!path)
      throw new MissingCompiler(
        `${variable} names ${name}, which is not installed`,
        `install it, or unset ${variable}`,
      );
    return describe(path, words);
  }
  const path = names.map(findExecutable).find(Boolean);
  if (!path)
    throw new MissingCompiler(
      `no ${title} compiler found`,
      `install one with: sudo apt-get install ${debianPackage}`,
    );
  return describe(path, []);
}

/** `make CC="pvm-ts cc"` exports that setting, and the wrapper must not run itself. */
function isOurWrapper(word: string): boolean {
  return basename(word) === "pvm-ts" || word.endsWith("cli/main.js");
}

function describe(path: string, words: string[]): Compiler {
  const { size, mtimeMs } = statSync(path);
  return { command: [path, ...words], identity: [realpathSync(path), size, mtimeMs, ...words].join(" ") };
}

export interface Dialect {
  family: "gcc" | "clang";
  version: number;
}

/** Asks a C or C++ compiler what it is; its name does not tell. */
export async function dialectOf({ command }: Compiler): Promise<Dialect> {
  const macros = await runTool([...command, "-dM", "-E", "-x", "c", "/dev/null"]);
  const clang = /__clang_major__ (\d+)/.exec(macros);
  if (clang) return { family: "clang", version: Number(clang[1]) };
  return { family: "gcc", version: Number(/__GNUC__ (\d+)/.exec(macros)?.[1] ?? 0) };
}
