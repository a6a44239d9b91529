import { parseNumber, StartError, type Options } from "./settings.js";

export const USAGE = "usage: pvmd [-dMASK] [-nNAME] [--output-to-stdout] [--until-stdin-closes] [HOSTFILE]";

export interface CommandLine extends Options {
  hostfile?: string;
}

/** As in stock PVM, a value is joined to its flag. */
export function parseCommandLine(args: readonly string[]): CommandLine {
  const line: CommandLine = {};
  for (const arg of args) {
    if (arg === "--output-to-stdout") line.outputToStdout = true;
    else if (arg === "--until-stdin-closes") line.untilStdinCloses = true;
    else if (/^-d./.test(arg)) line.debugMask = parseNumber(arg.slice(2), "the mask of -d");
    else if (/^-n./.test(arg)) line.name = arg.slice(2);
    // This asks stock to stay in the foreground, as ours always does.
    else if (arg === "-f") continue;
    else if (arg.startsWith("-")) throw new StartError(`unknown option ${arg}\n${USAGE}`);
    else if (line.hostfile !== undefined) throw new StartError(`only one hostfile may be given\n${USAGE}`);
    else line.hostfile = arg;
  }
  return line;
}
