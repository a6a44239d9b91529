import { homedir, hostname } from "node:os";
import { dirname, resolve } from "node:path";
import { DEFAULT_MAX_MESSAGE, DEFAULT_MAX_QUEUED } from "../api/extensions.js";
import { temporaryDirectory } from "../wire/address.js";
import type { Daemon } from "./daemon.js";
import type { Cluster } from "./peers.js";

export type Environment = Readonly<Record<string, string | undefined>>;

/** What the command line and the hostfile say. Paths may hold `$VARIABLES`. */
export interface Options {
  /** 1, the default, is the master. */
  hostNumber?: number;
  name?: string;
  speed?: number;
  searchPath?: string;
  workingDirectory?: string;
  debugger?: string;
  vmid?: string;
  debugMask?: number;
  outputToStdout?: boolean;
  untilStdinCloses?: boolean;
  /** The machine belongs to one `pvm-ts run`, and no task may outlive it. */
  isPrivate?: boolean;
  /** The master is on a login node, and gets only the tasks that ask for it. */
  frontEnd?: boolean;
  /** Called when the master first needs other hosts. */
  loadCluster?: (daemon: Daemon) => Promise<Cluster>;
}

export interface Settings extends Omit<Required<Options>, "searchPath" | "vmid" | "loadCluster"> {
  loadCluster: Options["loadCluster"];
  arch: string;
  searchPath: readonly string[];
  /** The daemon's own, which spawned tasks inherit. */
  environment: Environment;
  /** The folder that holds dist/. */
  packageFolder: string;
  maxMessageBytes: number;
  maxQueuedBytes: number;
  maxLogBytes: number;
}

/** A reason not to start, which the user can mend. */
export class StartError extends Error {}

export class AlreadyRunning extends StartError {}

export const DEFAULT_SEARCH_PATH = "$HOME/pvm3/bin/$PVM_ARCH:$PVM_ROOT/bin/$PVM_ARCH";

export function resolveSettings(options: Options, inherited: Environment): Settings {
  const env = {
    ...inherited,
    HOME: inherited.HOME || homedir(),
    PVM_ARCH: inherited.PVM_ARCH || "LINUX64",
    // Tasks start in another directory.
    ...(inherited.PVM_TMP && { PVM_TMP: resolve(temporaryDirectory(inherited)) }),
    ...(options.vmid && { PVM_VMID: options.vmid }),
  };
  const expand = (text: string): string => expandVariables(text, env);
  const workingDirectory = resolve(env.HOME, expand(options.workingDirectory || inherited.PVM_WD || "."));
  const folders = expand(options.searchPath || inherited.PVM_PATH || DEFAULT_SEARCH_PATH).split(":");
  return {
    hostNumber: options.hostNumber ?? 1,
    name: options.name || hostname(),
    speed: options.speed ?? 1000,
    arch: env.PVM_ARCH,
    searchPath: folders.map((folder) => resolve(workingDirectory, folder)),
    workingDirectory,
    debugger: expand(options.debugger || inherited.PVM_DEBUGGER || "$PVM_ROOT/lib/debugger"),
    debugMask: options.debugMask ?? readNumber(env, "PVMDDEBUG", 0, 0),
    outputToStdout: options.outputToStdout ?? false,
    untilStdinCloses: options.untilStdinCloses ?? false,
    isPrivate: options.isPrivate ?? options.untilStdinCloses ?? false,
    frontEnd: options.frontEnd ?? false,
    loadCluster: options.loadCluster,
    environment: env,
    packageFolder: inherited.PVM_TS_HOME || dirname(dirname(process.argv[1])),
    maxMessageBytes: Math.min(
      readNumber(env, "PVM_MAX_MESSAGE", DEFAULT_MAX_MESSAGE, 1),
      DEFAULT_MAX_MESSAGE,
    ),
    maxQueuedBytes: readNumber(env, "PVM_MAX_QUEUED", DEFAULT_MAX_QUEUED, 1),
    maxLogBytes: readNumber(env, "PVMDLOGMAX", 1 << 20, 0),
  };
}

/** Replaces `$NAME` and `${NAME}`. One that is not set stays as it is, so that the log shows it. */
function expandVariables(text: string, env: Environment): string {
  return text.replace(
    /\$(?:(\w+)|\{(\w+)\})/g,
    (whole, bare?: string, braced?: string) => env[bare ?? braced ?? ""] ?? whole,
  );
}

/** Reads a whole number as C writes it: decimal, 0x hexadecimal or 0 octal. */
export function parseNumber(text: string, what: string): number {
  if (/^0[0-7]+$/.test(text)) return parseInt(text, 8);
  if (/^(\d+|0x[\da-f]+)$/i.test(text)) return Number(text);
  throw new StartError(`${what} must be a whole number, not ${JSON.stringify(text)}`);
}

function readNumber(env: Environment, name: string, fallback: number, least: number): number {
  const text = env[name]?.trim();
  const value = text ? parseNumber(text, name) : fallback;
  if (value < least) throw new StartError(`${name} must be at least ${least}`);
  return value;
}
