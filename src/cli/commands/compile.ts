import { spawn } from "node:child_process";
import { Command } from "commander";
import type { Language } from "../../toolchain/compilers.js";

export function compilerCommands(): Command[] {
  return [wrapper("cc", "c", "C"), wrapper("c++", "c++", "C++"), wrapper("f77", "fortran", "Fortran")];
}

function wrapper(name: string, language: Language, title: string): Command {
  return new Command(name)
    .description(
      `run the ${title} compiler with PVM's paths and libraries; --show prints the command instead`,
    )
    .argument("[args...]", "the compiler's own arguments")
    .helpOption(false)
    .allowUnknownOption()
    .action(async (args: string[]) => {
      const { compilerCommand } = await import("../../toolchain/wrappers.js");
      const { exitStatus, shellQuote } = await import("../../toolchain/process.js");
      const command = await compilerCommand(
        language,
        args.filter((arg) => arg !== "--show"),
      );
      if (args.includes("--show")) console.log(command.map(shellQuote).join(" "));
      else process.exitCode = await exitStatus(spawn(command[0], command.slice(1), { stdio: "inherit" }));
    });
}
