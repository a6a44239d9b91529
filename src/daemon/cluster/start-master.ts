// `pvmd HOSTFILE`.

import { hostname } from "node:os";
import type { CommandLine } from "../command-line.js";
import type { Daemon } from "../daemon.js";
import type { Host } from "../hosts.js";
import type { AddFailure } from "../peers.js";
import { StartError } from "../settings.js";
import { writeStandard } from "../standard-streams.js";
import { startDaemon } from "../start.js";
import { isThisHost, ownAddresses, ownAddressNamed } from "./addresses.js";
import { type HostEntry, type Hostfile, HostfileError, readHostfile } from "./hostfile.js";
import { daemonOptions } from "./local-daemon.js";
import { Master } from "./master.js";
import { readPrograms } from "./programs.js";
import { hostTimeoutMs, startTimeoutMs } from "./settings.js";

/**
 * Prints the address as soon as tasks can enrol, while the other hosts are still starting. The machine of
 * `pvm-ts run`, which shares its programs, prints it only when all are there, and ends if one is not.
 */
export async function startMaster(line: CommandLine, path: string): Promise<void> {
  // A bad setting should stop the daemon now, not each addition later.
  for (const check of [hostTimeoutMs, startTimeoutMs]) check(process.env);
  const hostfile = load(path);
  const isUs = await Promise.all(hostfile.hosts.map((host) => isThisHost(host, line.name ?? hostname())));
  const own = hostfile.hosts.find((_, index) => isUs[index]);
  const others = withoutRepeats(hostfile.hosts.filter(({ deferred }, index) => !deferred && !isUs[index]));

  const { sharedPrograms } = line;
  const programs = sharedPrograms ? await readPrograms(sharedPrograms, process.cwd()) : undefined;
  const options = daemonOptions(own?.options ?? hostfile.defaults);
  if (sharedPrograms && options.searchPath) options.searchPath = `${sharedPrograms}:${options.searchPath}`;
  // The main program of a private machine looks for the daemon under no id.
  if (programs) options.vmid = undefined;
  const name = line.name ?? (own?.options.address && own.name);
  const frontEnd = Boolean(programs && process.env.SLURM_JOB_ID && !own && others.length > 0);

  // A guess for tasks that enrol before any host has joined: stock's library asks for the address only then.
  const address = (await ownAddressNamed(name ?? hostname())) ?? ownAddresses().at(0);
  const daemon = await startDaemon({ ...line, ...options, name, frontEnd }, (starting) => {
    starting.address = address ?? starting.address;
  });
  const master = new Master(daemon, { hostfile, programs, givenName: line.name });
  daemon.peers.cluster = master;
  if (!programs) announce(daemon);
  const results = await master.addEntries(others);
  if (!programs) return reportFailures(others, results);
  if (results.every((result) => "tid" in result)) return announce(daemon);
  process.exitCode = 1;
  daemon.shutdown("a host could not be added");
}

function load(path: string): Hostfile {
  try {
    return readHostfile(path);
  } catch (error) {
    throw error instanceof HostfileError ? new StartError(error.message) : error;
  }
}

/** Batch systems list a node once for each of its processors. */
function withoutRepeats(hosts: HostEntry[]): HostEntry[] {
  const seen = new Set<string>();
  return hosts.filter(({ name, overloaded }) => {
    const repeated = seen.has(name.toLowerCase());
    seen.add(name.toLowerCase());
    return overloaded || !repeated;
  });
}

function announce(daemon: Daemon): void {
  writeStandard("stdout", `${daemon.socketPath}\n`);
}

function reportFailures(hosts: HostEntry[], results: (Host | AddFailure)[]): void {
  for (const [index, result] of results.entries())
    if ("reason" in result)
      writeStandard("stderr", `pvmd: cannot add ${hosts[index].name}: ${result.reason}\n`);
}
