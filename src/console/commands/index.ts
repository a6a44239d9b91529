import type { Command, Commands } from "../session.js";
import { CommandError } from "../words.js";
import { hostCommands } from "./hosts.js";
import { mailboxCommands } from "./mailbox.js";
import { settingCommands } from "./settings.js";
import { shellCommands } from "./shell.js";
import { spawnCommands } from "./spawn.js";
import { taskCommands } from "./tasks.js";
import { waitCommands } from "./waits.js";

const NAME_WIDTH = 12;

const helpCommands: Commands = {
  help: {
    summary: "List the commands, or explain one",
    usage: "[COMMAND]",
    arity: [0, 1],
    run({ print }, [name]) {
      if (name === undefined) {
        for (const [each, { summary }] of commands) print(`  ${each.padEnd(NAME_WIDTH)}${summary}`);
        return;
      }
      const command = commands.get(name);
      if (!command) throw new CommandError(`${name}: not found`);
      print(`${name.padEnd(NAME_WIDTH)}${command.summary}\nSyntax:  ${name} ${command.usage}`);
    },
  },
};

const groups = [
  helpCommands,
  hostCommands,
  mailboxCommands,
  settingCommands,
  shellCommands,
  spawnCommands,
  taskCommands,
  waitCommands,
];

/** By name, in alphabetical order. */
export const commands: ReadonlyMap<string, Command> = new Map(
  groups.flatMap((group) => Object.entries(group)).sort(([a], [b]) => a.localeCompare(b)),
);
