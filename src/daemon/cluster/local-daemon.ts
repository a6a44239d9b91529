import { makeTid } from "../../wire/tid.js";
import type { Daemon } from "../daemon.js";
import type { Host } from "../hosts.js";
import type { Options } from "../settings.js";
import type { LocalDaemon, Member } from "./control.js";
import type { HostOptions } from "./hostfile.js";

/** Connects the cluster's news to the daemon's services. */
export function localDaemon({ peers, hosts, warn, log }: Daemon): LocalDaemon {
  return {
    receive: (from, record) => peers.receive(from, record),
    hostsAdded: (members) => hosts.add(members.map(toHost)),
    hostLost: (number) => hosts.remove(makeTid(number)),
    log,
    warn,
  };
}

export function toHost({ number, name, arch, speed, signature }: Member): Host {
  return { tid: makeTid(number), name, arch, speed, signature };
}

/** The options of a hostfile line that the host's own daemon acts on. */
export function daemonOptions({
  speed,
  searchPath,
  workingDirectory,
  debuggerPath,
  vmid,
}: HostOptions): Options {
  return { speed, searchPath, workingDirectory, debugger: debuggerPath, vmid };
}
