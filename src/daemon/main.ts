// pvmd: stays in the foreground, and prints its address once tasks can enrol.

import { parseCommandLine, USAGE } from "./command-line.js";
import { StartError } from "./settings.js";
import { writeStandard } from "./standard-streams.js";
import { startDaemon } from "./start.js";

async function main(args: string[]): Promise<void> {
  if (args.includes("--help")) return writeStandard("stdout", `${USAGE}\n`);
  const line = parseCommandLine(args);
  // The cluster's modules bring TLS with them, which a machine of one host starts sooner without.
  if (line.slave) return (await import("./cluster/slave.js")).startSlave(line.slave === "by hand");
  const hostfile = line.hostfile ?? (line.untilStdinCloses ? undefined : process.env.PVMHOSTFILE);
  if (hostfile) return (await import("./cluster/start-master.js")).startMaster(line, hostfile);
  const daemon = await startDaemon({
    ...line,
    loadCluster: async (self) =>
      new (await import("./cluster/master.js")).Master(self, { givenName: line.name }),
  });
  writeStandard("stdout", `${daemon.socketPath}\n`);
}

main(process.argv.slice(2)).catch((error: Error) => {
  writeStandard("stderr", `pvmd: ${error instanceof StartError ? error.message : error.stack}\n`);
  process.exit(1);
});
