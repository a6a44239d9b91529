import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { messageOf } from "../message-of.js";
import { enroll, PvmError, startDaemon, type Task } from "../task/index.js";
import { readTextFile } from "../text-file.js";
import { completions } from "./completion.js";
import { execute } from "./interpreter.js";
import { Session } from "./session.js";
import { Terminal } from "./terminal.js";

/** Runs the console until `quit`, `halt` or the end of its input, and returns its exit status. */
export async function runConsole(daemonArgs: readonly string[]): Promise<number> {
  let task: Task;
  try {
    task = await joinMachine(daemonArgs);
  } catch (error) {
    console.error(`pvm: ${messageOf(error)}`);
    return 1;
  }
  const terminal: Terminal = new Terminal((line) => completions(session, line));
  const session = new Session(task, (text) => terminal.print(text));
  let lostDaemon = false;
  void task.closed.then(() => {
    lostDaemon = session.state === "running";
    terminal.close();
  });

  await session.options.set("PvmNoReset", 1);
  await runStartupFile(session);
  while (session.state === "running") {
    const line = await terminal.readLine();
    if (line === undefined) break;
    await execute(session, line);
  }
  terminal.close();
  if (lostDaemon) {
    console.error("pvm: the daemon has ended");
    return 1;
  }
  if (session.state !== "halted") {
    session.state = "quit";
    session.print("pvmd still running.");
    await task.exit();
  }
  return 0;
}

async function joinMachine(args: readonly string[]): Promise<Task> {
  const options = { lanes: false };
  try {
    return await startDaemon({ ...options, args });
  } catch (error) {
    if (!(error instanceof PvmError) || error.code !== "PvmDupHost") throw error;
    console.log("pvmd already running.");
    return enroll(options);
  }
}

async function runStartupFile(session: Session): Promise<void> {
  const path = join(homedir(), ".pvmrc");
  if (!existsSync(path)) return;
  try {
    for (const [index, line] of readTextFile(path).split("\n").entries())
      if (session.state === "running") await execute(session, line, `${path}:${index + 1}: `);
  } catch (error) {
    session.print(`cannot read ${path}: ${messageOf(error)}`);
  }
}
