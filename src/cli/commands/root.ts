import { Command } from "commander";

export function rootCommand(): Command {
  return new Command("root")
    .description("print the path of the PVM_ROOT tree, building it if need be")
    .option("--install <dir>", "make a lasting copy, which needs only Node")
    .action(async ({ install }: { install?: string }) => {
      const { ensureRoot } = await import("../../toolchain/root.js");
      const { installRoot } = await import("../../toolchain/install.js");
      console.log(await (install === undefined ? ensureRoot() : installRoot(install)));
    });
}
