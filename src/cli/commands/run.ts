import { Command } from "commander";

export function runCommand(): Command {
  const command: Command = new Command("run")
    .description("build programs, and run the first on a private virtual machine")
    .usage("[options] MAIN [OTHER...] [-- ARGS]")
    .argument("<files...>", "C, C++, Fortran or TypeScript sources, or executables; NAME=FILE renames one")
    .option(
      "--hosts <file>",
      "span the hosts of a PVM hostfile (default: this host, or the Slurm job's nodes)",
    );
  return command.action(async (operands: string[], { hosts }: { hosts?: string }) => {
    // Commander drops the "--", so the main program's arguments are counted from the raw line.
    const separator = process.argv.indexOf("--");
    const args = separator < 0 ? [] : process.argv.slice(separator + 1);
    const files = operands.slice(0, operands.length - args.length);
    if (files.length === 0) command.error("error: name the main program before --");
    const { run } = await import("../../toolchain/run.js");
    process.exitCode = await run({ files, args, hosts });
  });
}
