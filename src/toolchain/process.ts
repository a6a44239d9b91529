import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { accessSync, constants as fileConstants, statSync } from "node:fs";
import { constants } from "node:os";
import { delimiter, resolve } from "node:path";

export function isExecutableFile(path: string): boolean {
  try {
    accessSync(path, fileConstants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Finds a program as a shell would. */
export function findExecutable(name: string): string | undefined {
  const folders = name.includes("/") ? ["."] : (process.env.PATH ?? "").split(delimiter);
  return folders.map((folder) => resolve(folder, name)).find(isExecutableFile);
}

/** Waits for a child, and gives its status as a shell would: 128 plus the number of a fatal signal. */
export async function exitStatus(child: ChildProcess): Promise<number> {
  const [code, signal] = (await once(child, "close")) as [number | null, NodeJS.Signals];
  return code ?? 128 + constants.signals[signal];
}

export interface ToolOptions {
  cwd?: string;
  env?: NodeJS.ProcessEnv;
}

/** Runs a tool quietly and returns what it printed. If it fails, the error holds that text. */
export async function runTool(
  [command, ...args]: readonly string[],
  options: ToolOptions = {},
): Promise<string> {
  const child = spawn(command, args, { ...options, stdio: ["ignore", "pipe", "pipe"] });
  const output: Buffer[] = [];
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk: Buffer) => output.push(chunk));
  const status = await exitStatus(child);
  const text = Buffer.concat(output).toString().trimEnd();
  if (status !== 0) throw new Error(`${command} failed with status ${status}:\n${text}`);
  return text;
}

/** Like `Promise.all`, but lets every job end first, so that none writes to a folder being removed. */
export async function allEnded<Result>(jobs: Promise<Result>[]): Promise<Result[]> {
  await Promise.allSettled(jobs);
  return Promise.all(jobs);
}

/** Splits a setting such as `CC` or `CFLAGS` at white space. */
export function wordsOf(setting: string | undefined): string[] {
  return setting?.split(/\s+/).filter(Boolean) ?? [];
}

export function shellQuote(text: string): string {
  return /^[\w/.:@%+,=-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}
