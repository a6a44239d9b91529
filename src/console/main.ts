// $PVM_ROOT/lib/pvm

import { runConsole } from "./console.js";

process.exitCode = await runConsole(process.argv.slice(2));
