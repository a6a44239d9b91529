import { Command } from "commander";
import type { Watcher } from "../../toolchain/run.js";
import { showRun } from "./monitor.js";

interface RunOptions {
  hosts?: string;
  monitor?: boolean;
  trace?: string;
  check?: boolean;
}

export function runCommand(): Command {
  const command: Command = new Command("run")
    .description("build programs, and run the first on a private virtual machine")
    .usage("[options] MAIN [OTHER...] [-- ARGS]")
    .argument("<files...>", "C, C++, Fortran or TypeScript sources, or executables; NAME=FILE renames one")
    .option(
      "--hosts <file>",
      "span the hosts of a PVM hostfile (default: this host, or the Slurm job's nodes)",
    )
    .option("--monitor", "show the run on a web page, which stays until Ctrl-C")
    .option("--trace <file>", "record messages and waits, for Perfetto or `pvm-ts monitor FILE`")
    .option("--check", "report mismatched types and deadlock, and then exit non-zero");
  return command.action(async (operands: string[], options: RunOptions) => {
    // Commander drops the "--", so the main program's arguments are counted from the raw line.
    const separator = process.argv.indexOf("--");
    const args = separator < 0 ? [] : process.argv.slice(separator + 1);
    const files = operands.slice(0, operands.length - args.length);
    if (files.length === 0) command.error("error: name the main program before --");
    const { run } = await import("../../toolchain/run.js");
    const start = (...more: Watcher[]): Promise<number> =>
      run({ files, args, hosts: options.hosts, watchers: [...watchersFor(options), ...more] });
    process.exitCode = await (options.monitor ? showRun(start) : start());
  });
}

function watchersFor({ trace, check }: RunOptions): Watcher[] {
  const load = (): Promise<typeof import("../../monitor/watchers.js")> => import("../../monitor/watchers.js");
  const watchers: Watcher[] = [];
  if (trace !== undefined) watchers.push(async (env) => (await load()).watchForTrace(trace, env));
  if (check) watchers.push(async (env) => (await load()).watchForMistakes(env));
  return watchers;
}
