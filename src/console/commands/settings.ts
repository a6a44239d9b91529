import { PvmTraceCount, PvmTraceFull, PvmTraceTime } from "../../api/constants.js";
import { optionNames, type OptionName } from "../options.js";
import type { Commands, Session } from "../session.js";
import { defaultTraceEvents, traceEvents } from "../trace-mask.js";
import { CommandError, parseInteger } from "../words.js";

const EVENT_COLUMNS = 4;
const traceOptions = new Map([
  ["full", PvmTraceFull],
  ["time", PvmTraceTime],
  ["count", PvmTraceCount],
]);

function optionNamed(word: string): OptionName {
  const name = optionNames.find((candidate) => candidate === word);
  if (!name) throw new CommandError(`PVM Option "${word}" Unknown.`);
  return name;
}

export const settingCommands: Commands = {
  getopt: {
    summary: "Show the console's PVM options",
    usage: "[OPTION]",
    arity: [0, 1],
    run({ options, print }, [word]) {
      for (const name of word === undefined ? optionNames : [optionNamed(word)])
        print(`${name} Currently Set to ${options.get(name)}`);
    },
  },
  setopt: {
    summary: "Change one of the console's PVM options",
    usage: "OPTION NUMBER",
    arity: [2, 2],
    async run({ options, print }, [word, value]) {
      const name = optionNamed(word);
      const old = options.get(name);
      await options.set(name, parseInteger(value));
      print(`${name} Changed from ${old} to ${options.get(name)}`);
    },
  },
  trace: {
    summary: "Choose or show what a job spawned with -@ reports",
    usage: `[[+|-] EVENT...]
  trace + *, trace - *      every event, or none
  trace xpvm                the default events
  trace buf [BYTES]         how much a task gathers before sending
  trace opt [full|time|count]`,
    arity: [0, Infinity],
    async run(session, [first, ...rest]) {
      if (first === undefined) listEvents(session);
      else if (first === "xpvm") session.tracedEvents = new Set(defaultTraceEvents);
      else if (first === "buf") await traceBuffer(session, rest[0]);
      else if (first === "opt") await traceOption(session, rest[0]);
      else chooseEvents(session, [first, ...rest]);
    },
  },
};

function listEvents({ tracedEvents, print }: Session): void {
  const cells = [...traceEvents.keys()].map(
    (name) => ` ${tracedEvents.has(name) ? "*" : " "} ${name.padEnd(15)}`,
  );
  const rows = Math.ceil(cells.length / EVENT_COLUMNS);
  for (let row = 0; row < rows; row++) print(cells.filter((_, index) => index % rows === row).join(" "));
}

function chooseEvents({ tracedEvents, print }: Session, words: string[]): void {
  let change: "add" | "delete" = "add";
  for (const word of words) {
    if (word === "+" || word === "-") change = word === "+" ? "add" : "delete";
    else if (word === "*") for (const name of traceEvents.keys()) tracedEvents[change](name);
    else if (traceEvents.has(word)) tracedEvents[change](word);
    else print(`no such event "${word}"`);
  }
}

async function traceBuffer({ options, print }: Session, bytes: string | undefined): Promise<void> {
  if (bytes === undefined) print(`\nTrace Buffering set to ${options.get("PvmTraceBuffer")} bytes\n`);
  else await options.set("PvmTraceBuffer", parseInteger(bytes));
}

async function traceOption({ options, print }: Session, word: string | undefined): Promise<void> {
  if (word === undefined) {
    const current = [...traceOptions].find(([, value]) => value === options.get("PvmTraceOptions"));
    return print(`\nTrace Options set to "${current?.[0] ?? "unknown"}"\n`);
  }
  const option = traceOptions.get(word);
  if (option === undefined) throw new CommandError(`\nError:  Unknown Trace Option "${word}"\n`);
  await options.set("PvmTraceOptions", option);
}
