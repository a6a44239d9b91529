import { PvmMboxMultiInstance, PvmMboxOverWritable, PvmMboxPersistent } from "../../api/constants.js";
import type { Commands } from "../session.js";
import { hex, parseInteger } from "../words.js";

export const mailboxCommands: Commands = {
  names: {
    summary: "List the mailbox's entries",
    usage: "[PATTERN]",
    arity: [0, 1],
    async run({ task, print }, [pattern]) {
      const entries = await task.mailbox.list(pattern);
      entries.forEach(({ name, index, owner, flags }, at) => {
        if (entries[at - 1]?.name !== name) print(`<${name}>:`);
        print(`\tindex=${index} owner=0x${hex(owner)}/${owner} flags=0x${hex(flags)}`);
        if (entries[at + 1]?.name !== name) print("");
      });
    },
  },
  put: {
    summary: "Store an integer in the mailbox",
    usage:
      "NAME FLAGS [VALUE]\nFLAGS is a sum of 1 (persistent), 2 (one of several) and 4 (others may replace it).",
    arity: [2, 3],
    async run({ task }, [name, flagsWord, value = "0"]) {
      const flags = parseInteger(flagsWord);
      await task.mailbox.put(name, Int32Array.of(parseInteger(value)), {
        persistent: (flags & PvmMboxPersistent) !== 0,
        multiple: (flags & PvmMboxMultiInstance) !== 0,
        overwritable: (flags & PvmMboxOverWritable) !== 0,
      });
    },
  },
};
