import { Command } from "commander";

export function envCommand(): Command {
  return new Command("env")
    .description('print shell settings for the PVM_ROOT tree: eval "$(pvm-ts env)"')
    .option("--csh", "print them for csh and tcsh")
    .action(async ({ csh }: { csh?: boolean }) => {
      const { ensureRuntimeRoot } = await import("../../toolchain/root.js");
      const { shellSettings } = await import("../../toolchain/shell-settings.js");
      console.log(shellSettings(await ensureRuntimeRoot(), csh ? "csh" : "sh"));
    });
}
