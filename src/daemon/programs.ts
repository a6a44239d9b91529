// Finding the program that a spawn names.

import { accessSync, constants, statSync } from "node:fs";
import { extname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Settings } from "./settings.js";

const SCRIPT_EXTENSIONS = [".ts", ".js", ".mts", ".mjs"];

/** The command that runs the program, or why there is none. */
export function findProgram(settings: Settings, file: string, directory: string): string[] | string {
  const isPath = file.includes("/");
  const folders = [...new Set(isPath ? [directory, settings.workingDirectory] : settings.searchPath)];
  const places = new Set(folders.map((folder) => resolve(folder, file)));
  const obstacles: string[] = [];
  for (const place of file ? places : [])
    for (const path of [place, ...SCRIPT_EXTENSIONS.map((extension) => place + extension)]) {
      const script = SCRIPT_EXTENSIONS.includes(extname(path));
      const obstacle = whyNotRunnable(path, script);
      if (obstacle === undefined) return script ? nodeCommand(settings, path) : [path];
      if (obstacle !== ABSENT) obstacles.push(`${path} ${obstacle}`);
    }
  const searched = isPath ? `looked for ${[...places].join(", ")}` : `searched ${folders.join(", ")}`;
  return [...obstacles, searched].join("; ");
}

const ABSENT = "does not exist";

function whyNotRunnable(path: string, script: boolean): string | undefined {
  try {
    const status = statSync(path, { throwIfNoEntry: false });
    if (!status) return ABSENT;
    if (!status.isFile()) return "is not a regular file";
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return code === "ENOTDIR" ? ABSENT : `cannot be reached (${code})`;
  }
  try {
    accessSync(path, script ? constants.R_OK : constants.X_OK);
    return undefined;
  } catch {
    return script ? "is not readable" : "is not executable (chmod +x)";
  }
}

function nodeCommand({ packageFolder }: Settings, script: string): string[] {
  const loader = pathToFileURL(join(packageFolder, "dist/task/loader.js"));
  return [process.execPath, "--import", loader.href, script];
}

export function isDirectory(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}
