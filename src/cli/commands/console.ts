import { Command } from "commander";

export function consoleCommand(): Command {
  return new Command("console")
    .description("open the pvm console, starting a machine if none is running")
    .argument("[args...]", "for the daemon: its flags, then a hostfile")
    .allowUnknownOption()
    .action(async (args: string[]) => {
      const { ensureRuntimeRoot } = await import("../../toolchain/root.js");
      const { runConsole } = await import("../../console/console.js");
      process.env.PVM_ROOT = await ensureRuntimeRoot();
      process.exitCode = await runConsole(args);
    });
}
