import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { basename } from "node:path";
import { createInterface } from "node:readline";
import { AddError } from "./add-error.js";
import { isGreeting } from "./greeting.js";
import { type HostEntry, sameName } from "./hostfile.js";
import { srunArguments } from "./slurm.js";

/** A daemon being started on another host. */
export interface Launch {
  /** The line that it printed. Rejects with an AddError. */
  greeting: Promise<string>;
  /** Ends whatever runs here on its behalf. */
  stop(): void;
  /** Resolves when the launcher has gone, for one that stays with its daemon. */
  ended?: Promise<unknown>;
}

/** A launcher ends by itself soon after its daemon; one that hangs on a dead network is ended after this. */
export const LAUNCHER_GRACE_MS = 2000;

export interface Launcher {
  program: string;
  args: string[];
  /** Whether it may ask for a password, and so needs the terminal. */
  interactive: boolean;
}

/** How much of what a failed launcher printed is shown. */
const KEPT_OUTPUT = 1000;

/** Chooses PVM_RSH if that is set, else srun for a node of our allocation, else OpenSSH. */
export function chooseLauncher(
  { name, options }: HostEntry,
  command: string,
  remoteShell: string | undefined,
  slurmNodes: string[],
): Launcher {
  const interactive = options.startup === "pw";
  const target = options.address ?? name;
  const login = options.login ? ["-l", options.login] : [];
  if (remoteShell?.trim()) {
    const [program, ...flags] = existsSync(remoteShell) ? [remoteShell] : remoteShell.trim().split(/\s+/);
    return { program, args: [...flags, target, ...login, command], interactive };
  }
  const node = slurmNodes.find((allocated) => sameName(allocated, name));
  if (node) return { program: "srun", args: srunArguments(node, command), interactive: false };
  const batch = interactive ? [] : ["-o", "BatchMode=yes"];
  return { program: "ssh", args: ["-T", "-x", ...batch, ...login, "--", target, command], interactive };
}

/**
 * The launcher runs for as long as the daemon does, so that a batch system can account for it.
 * @param log gets what it prints to stderr after the greeting.
 */
export function launchProcess(
  launcher: Launcher,
  env: NodeJS.ProcessEnv,
  log: (line: string) => void,
): Launch {
  const tool = basename(launcher.program);
  const child = spawn(launcher.program, launcher.args, {
    env,
    stdio: ["ignore", "pipe", "pipe"],
    detached: !launcher.interactive,
  });
  let stop = (): void => {};
  const greeting = new Promise<string>((resolve, reject) => {
    let printed = "";
    let greeted = false;
    const keep = (line: string): void => void (printed = `${printed}\n${line}`.slice(-KEPT_OUTPUT));
    const fail = (what: string): void => {
      const said = printed.trim().replace(/\s*\n\s*/g, " / ");
      reject(new AddError("PvmCantStart", `${tool} ${what}${said && `: ${said}`}`));
    };
    stop = () => {
      fail("did not start a daemon in time");
      child.kill();
    };
    child.on("error", (error) => fail(`could not be run (${error.message})`));
    child.on("close", (status, signal) => fail(`ended with ${signal ?? `status ${status}`}`));
    // Out of descriptors, there are no pipes, only the error above.
    if (!child.stdout || !child.stderr) return;
    createInterface(child.stderr).on("line", (line) => (greeted ? log(line) : keep(line)));
    createInterface(child.stdout).on("line", (line) => {
      if (!isGreeting(line)) return keep(line);
      greeted = true;
      resolve(line);
    });
  });
  const ended = new Promise((resolve) => child.on("exit", resolve).on("error", resolve));
  return { greeting, stop, ended };
}

/** so=ms: a person carries the command to the host, and its answer back. */
export function launchByHand(host: string, command: string): Launch {
  process.stdout.write(`*** Manual startup ***\nLogin to "${host}" and type:\n${command}\nType response: `);
  const input = createInterface({ input: process.stdin, terminal: false });
  const greeting = new Promise<string>((resolve, reject) => {
    const fail = (): void => reject(new AddError("PvmCantStart", "so=ms: no response came on pvmd's input"));
    if (process.stdin.readableEnded) fail();
    input.on("close", fail).on("line", (line) => {
      if (!isGreeting(line)) return void process.stdout.write("That is not a daemon's line. Type response: ");
      process.stdout.write("Thanks\n");
      resolve(line);
      input.close();
    });
  });
  return { greeting, stop: () => input.close() };
}
