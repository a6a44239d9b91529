#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { messageOf } from "../message-of.js";
import { packageRoot } from "../package-root.js";
import { compilerCommands } from "./commands/compile.js";
import { consoleCommand } from "./commands/console.js";
import { doctorCommand } from "./commands/doctor.js";
import { envCommand } from "./commands/env.js";
import { generateCommand } from "./commands/generate.js";
import { monitorCommand } from "./commands/monitor.js";
import { rootCommand } from "./commands/root.js";
import { runCommand } from "./commands/run.js";

const manifest = readFileSync(join(packageRoot, "package.json"), "utf8");
const { version, description } = JSON.parse(manifest) as { version: string; description: string };

const program = new Command("pvm-ts").description(description).version(version).enablePositionalOptions();
const commands = [
  runCommand(),
  ...compilerCommands(),
  consoleCommand(),
  monitorCommand(),
  generateCommand(),
  rootCommand(),
  envCommand(),
  doctorCommand(),
];
for (const command of commands) program.addCommand(command);

try {
  await program.parseAsync();
} catch (error) {
  console.error(`pvm-ts: ${messageOf(error)}`);
  process.exitCode = 1;
}
