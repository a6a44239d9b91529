import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** A generated file, with its path from the output folder. */
export interface Output {
  path: string;
  text: string;
}

/** Returns the files that are missing or differ, and rewrites them unless `check` is set. */
export function synchronise(outputs: Output[], directory: string, check = false): string[] {
  const stale = outputs
    .map(({ path, text }) => ({ path: join(directory, path), text }))
    .filter(({ path, text }) => !existsSync(path) || readFileSync(path, "utf8") !== text);
  for (const { path, text } of check ? [] : stale) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
  return stale.map(({ path }) => path);
}
