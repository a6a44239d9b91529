import { Command } from "commander";

export function doctorCommand(): Command {
  return new Command("doctor")
    .description("check compilers, stale files, other PVMs and hosts, and give the fix for each fault")
    .argument("[hostfile]", "also log in to each of these hosts")
    .action(async (hostfile?: string) => {
      const { doctor } = await import("../../doctor/index.js");
      if (!(await doctor(hostfile))) process.exitCode = 1;
    });
}
