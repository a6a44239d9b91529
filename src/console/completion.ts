import { existsSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import { formatTid } from "../task/index.js";
import { commands } from "./commands/index.js";
import { optionNames } from "./options.js";
import type { Session } from "./session.js";
import { traceEvents } from "./trace-mask.js";

/** The words that could finish the last one on a line. */
export async function completions(session: Session, line: string): Promise<[string[], string]> {
  const words = line.trimStart().split(/\s+/);
  const partial = words[words.length - 1];
  const candidates = await candidatesAfter(session, words.length === 1 ? "help" : words[0]);
  return [
    [...new Set(candidates)]
      .filter((word) => word.startsWith(partial))
      .sort()
      .map((word) => `${word} `),
    partial,
  ];
}

async function candidatesAfter({ task, aliases }: Session, command: string): Promise<string[]> {
  switch (command) {
    case "help":
      return [...commands.keys(), ...aliases.keys()];
    case "unalias":
      return [...aliases.keys()];
    case "delete":
    case "mstat":
      return (await task.hosts.list()).map(({ name }) => name);
    case "kill":
    case "pstat":
    case "sig":
      return (await task.tasks()).map(({ tid }) => formatTid(tid));
    case "export":
    case "setenv":
    case "unexport":
      return Object.keys(process.env);
    case "getopt":
    case "setopt":
      return optionNames;
    case "trace":
      return [...traceEvents.keys()];
    case "spawn":
      return programsOnSpawnPath();
    default:
      return [];
  }
}

function programsOnSpawnPath(): string[] {
  const { PVM_PATH, PVM_ROOT, PVM_ARCH } = process.env;
  const folders = PVM_PATH?.split(":") ?? [
    `${homedir()}/pvm3/bin/${PVM_ARCH}`,
    `${PVM_ROOT}/bin/${PVM_ARCH}`,
  ];
  return folders.filter(existsSync).flatMap((folder) => readdirSync(folder));
}
