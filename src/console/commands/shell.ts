// Commands about the console itself.

import { PVM_VER } from "../../api/constants.js";
import { formatTid } from "../../task/index.js";
import type { Commands } from "../session.js";

function exportedNames(): string[] {
  return process.env.PVM_EXPORT?.split(":").filter(Boolean) ?? [];
}

export const shellCommands: Commands = {
  alias: {
    summary: "Give a command another name, or list the aliases",
    usage: "[NAME COMMAND [ARG...]]",
    arity: [0, Infinity],
    run({ aliases, print }, [name, ...expansion]) {
      if (expansion.length > 0) aliases.set(name, expansion);
      else for (const each of [...aliases.keys()].sort()) print(`${each}\t${aliases.get(each)?.join(" ")}`);
    },
  },
  unalias: {
    summary: "Forget aliases",
    usage: "NAME...",
    arity: [1, Infinity],
    run: ({ aliases }, names) => names.forEach((name) => aliases.delete(name)),
  },
  echo: {
    summary: "Print the arguments",
    usage: "[WORD...]",
    arity: [0, Infinity],
    run: ({ print }, words) => print(words.join(" ")),
  },
  setenv: {
    summary: "Set or show the console's environment variables",
    usage: "[NAME [VALUE...]]",
    arity: [0, Infinity],
    run({ print }, [name, ...value]) {
      if (name === undefined) for (const variable of Object.entries(process.env)) print(variable.join("="));
      else if (value.length > 0) process.env[name] = value.join(" ");
      else if (Object.hasOwn(process.env, name)) print(String(process.env[name]));
    },
  },
  export: {
    summary: "Pass variables on to spawned tasks, or show which are passed",
    usage: "[NAME...]",
    arity: [0, Infinity],
    run({ print }, names) {
      if (names.length === 0) print(`PVM_EXPORT=${exportedNames().join(":")}`);
      else process.env.PVM_EXPORT = [...new Set([...exportedNames(), ...names])].join(":");
    },
  },
  unexport: {
    summary: "Stop passing variables on",
    usage: "[NAME...]",
    arity: [0, Infinity],
    run(_session, names) {
      process.env.PVM_EXPORT = exportedNames()
        .filter((name) => !names.includes(name))
        .join(":");
    },
  },
  id: {
    summary: "Show the console's tid",
    usage: "",
    arity: [0, 0],
    run: ({ task, print }) => print(formatTid(task.tid)),
  },
  version: {
    summary: "Show which PVM interface this is",
    usage: "",
    arity: [0, 0],
    run: ({ print }) => print(PVM_VER),
  },
  quit: {
    summary: "Leave the console; the machine goes on",
    usage: "",
    arity: [0, 0],
    run(session) {
      session.state = "quit";
    },
  },
  halt: {
    summary: "End every task and daemon, and leave",
    usage: "",
    arity: [0, 0],
    run(session) {
      session.state = "halted";
      return session.task.halt();
    },
  },
};
