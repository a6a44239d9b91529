// Compiles our C, one cached object for each source.

import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { packageRoot } from "../package-root.js";
import { cached, digest } from "./cache.js";
import type { Compiler } from "./compilers.js";
import { allEnded, runTool, wordsOf } from "./process.js";

export const includeFolder = join(packageRoot, "include");
export const nativeFolder = join(packageRoot, "src/native");

export function filesUnder(folder: string): string[] {
  if (!existsSync(folder)) return [];
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" }).map((file) => join(folder, file));
  return paths.filter((path) => statSync(path).isFile()).sort();
}

export function sourcesUnder(folder: string): string[] {
  return filesUnder(folder).filter((path) => path.endsWith(".c"));
}

/** The flags of every compilation and link of our C; the user's come last, so that they win. */
export function nativeFlags(extra: readonly string[] = []): string[] {
  const ours = ["-std=gnu11", "-O2", "-fPIC", "-fvisibility=hidden", "-D_GNU_SOURCE", "-Wall", "-Wextra"];
  return [...ours, ...extra, ...wordsOf(process.env.PVM_TS_CFLAGS)];
}

/** Returns the objects' paths, whose names change with everything that went into them. */
export async function compileAll(
  compiler: Compiler,
  sources: readonly string[],
  flags: readonly string[],
): Promise<string[]> {
  const objects: string[] = [];
  const waiting = sources.entries();
  const work = async (): Promise<void> => {
    for (const [index, source] of waiting) objects[index] = await compile(compiler, source, flags);
  };
  await allEnded(Array.from({ length: availableParallelism() }, work));
  return objects;
}

function compile(compiler: Compiler, source: string, flags: readonly string[]): Promise<string> {
  const key = digest([compiler.identity, ...flags, ...textsReadFor(source).values()]);
  const folders = [`-I${includeFolder}`, `-I${nativeFolder}`];
  return cached(`objects/${key}.o`, (object) =>
    runTool([...compiler.command, ...flags, ...folders, "-c", source, "-o", object]),
  );
}

/** The text of a source, and of every header of ours that it reaches. */
function textsReadFor(path: string, texts = new Map<string, string>()): Map<string, string> {
  const text = readFileSync(path, "utf8");
  texts.set(path, text);
  for (const [, name] of text.matchAll(/^\s*#\s*include\s*["<](.+?)[">]/gm)) {
    const header = [dirname(path), includeFolder, nativeFolder]
      .map((folder) => join(folder, name))
      .find(existsSync);
    if (header && !texts.has(header)) textsReadFor(header, texts);
  }
  return texts;
}
