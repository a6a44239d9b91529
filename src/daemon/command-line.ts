import { parseNumber, StartError, type Options } from "./settings.js";

export const USAGE = "usage: pvmd [-dMASK] [-nNAME] [--output-to-stdout] [--until-stdin-closes] [HOSTFILE]";

const SHARE_PROGRAMS = "--share-programs=";

export interface CommandLine extends Options {
  hostfile?: string;
  /** How a daemon other than the master was started. */
  slave?: "by a launcher" | "by hand";
  /** A folder of programs that every host is to have. */
  sharedPrograms?: string;
}

/** As in stock PVM, a value is joined to its flag. */
export function parseCommandLine(args: readonly string[]): CommandLine {
  const line: CommandLine = {};
  for (const arg of args) {
    if (arg === "--output-to-stdout") line.outputToStdout = true;
    else if (arg === "--until-stdin-closes") line.untilStdinCloses = true;
    else if (arg.startsWith(SHARE_PROGRAMS)) line.sharedPrograms = arg.slice(SHARE_PROGRAMS.length);
    else if (arg === "-s") line.slave = "by a launcher";
    else if (arg === "-S") line.slave = "by hand";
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
