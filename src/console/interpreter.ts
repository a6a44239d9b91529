import { messageOf } from "../message-of.js";
import { commands } from "./commands/index.js";
import { type Session } from "./session.js";
import { CommandError, splitWords } from "./words.js";

/** Runs one line. A mistake is printed after `origin`, and never ends the console. */
export async function execute(session: Session, line: string, origin = ""): Promise<void> {
  try {
    const [name, ...args] = expandAliases(splitWords(line), session.aliases);
    if (name === undefined) return;
    const command = commands.get(name);
    if (!command) throw new CommandError(`${name}: not found`);
    const [fewest, most] = command.arity;
    if (args.length < fewest || args.length > most) throw new CommandError(`${name}: wrong #args`);
    await command.run(session, args);
  } catch (error) {
    session.print(origin + messageOf(error));
  }
}

/** An alias that starts with its own name extends the command of that name. */
export function expandAliases(words: string[], aliases: ReadonlyMap<string, string[]>): string[] {
  const used = new Set<string>();
  for (;;) {
    const [name, ...args] = words;
    const expansion = aliases.get(name);
    if (!expansion) return words;
    if (used.has(name)) throw new CommandError("alias loop");
    used.add(name);
    words = [...expansion, ...args];
    if (expansion[0] === name) return words;
  }
}
