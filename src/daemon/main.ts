// pvmd: stays in the foreground, and prints its address once tasks can enrol.

import { parseCommandLine, USAGE } from "./command-line.js";
import { StartError } from "./settings.js";
import { writeStandard } from "./standard-streams.js";
import { startDaemon } from "./start.js";

async function main(args: string[]): Promise<void> {
  if (args.includes("--help")) return writeStandard("stdout", `${USAGE}\n`);
  const daemon = await startDaemon(parseCommandLine(args));
  writeStandard("stdout", `${daemon.socketPath}\n`);
}

main(process.argv.slice(2)).catch((error: Error) => {
  writeStandard("stderr", `pvmd: ${error instanceof StartError ? error.message : error.stack}\n`);
  process.exit(1);
});
