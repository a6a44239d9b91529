// What /proc tells of a task's process. Everything here gives a neutral answer for one that has ended.

import { readdirSync, readFileSync, readlinkSync, statSync } from "node:fs";
import { basename } from "node:path";
import type { Language, Pending } from "../../api/observation.js";

/** What gfortran, flang and f2c name in a main program. */
const FORTRAN_SYMBOLS = ["_gfortran_set_args", "_QQmain", "MAIN__"];
const NODE = /^node(js)?$/;
const LARGEST_SEARCHED_BYTES = 64 << 20;
const MOST_REMEMBERED = 256;

const languages = new Map<string, Language>();

export function languageOf(pid: number): Language {
  const program = `/proc/${pid}/exe`;
  try {
    if (NODE.test(basename(readlinkSync(program)))) return "typescript";
    const { dev, ino, mtimeMs, size } = statSync(program);
    if (size > LARGEST_SEARCHED_BYTES)
      return read(`/proc/${pid}/maps`).includes("libgfortran") ? "fortran" : "c";
    const key = `${dev} ${ino} ${mtimeMs}`;
    let language = languages.get(key);
    if (!language) {
      const bytes = readFileSync(program);
      language = FORTRAN_SYMBOLS.some((symbol) => bytes.includes(symbol)) ? "fortran" : "c";
      if (languages.size >= MOST_REMEMBERED) languages.clear();
      languages.set(key, language);
    }
    return language;
  } catch {
    return "unknown";
  }
}

/** A name for a task that was started by hand: its program's, or its script's. */
export function programOf(pid: number): string {
  const [program, ...args] = Buffer.from(read(`/proc/${pid}/cmdline`), "latin1")
    .toString()
    .split("\0");
  if (!NODE.test(basename(program))) return basename(program);
  const script = args.find((arg, index) => /\.[cm]?[jt]s$/.test(arg) && args[index - 1] !== "--import");
  return basename(script ?? program);
}

/** What the process has under way that its library cannot know of. */
export function pendingIn(pid: number, taskPids: ReadonlySet<number>): Pending {
  if (read(`/proc/${pid}/timers`)) return "timer";
  for (const thread of threadsOf(pid)) {
    const folder = `/proc/${pid}/task/${thread}`;
    if (thread !== String(pid) && /[RD]/.test(stateOf(folder))) return "thread";
    const children = read(`${folder}/children`).match(/\d+/g) ?? [];
    if (children.some((child) => !taskPids.has(Number(child)) && mayEnrol(child))) return "child";
  }
  return "nothing";
}

/** A TypeScript task keeps its compiler running beside it. */
function mayEnrol(pid: string): boolean {
  return /[^ZX]/.test(stateOf(`/proc/${pid}`)) && read(`/proc/${pid}/comm`) !== "esbuild\n";
}

function threadsOf(pid: number): string[] {
  try {
    return readdirSync(`/proc/${pid}/task`);
  } catch {
    return [];
  }
}

function stateOf(folder: string): string {
  const stat = read(`${folder}/stat`);
  return stat.charAt(stat.lastIndexOf(")") + 2);
}

function read(path: string): string {
  try {
    return readFileSync(path, "latin1");
  } catch {
    return "";
  }
}
