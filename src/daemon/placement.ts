import { PvmHostCompl, PvmMppFront, PvmTaskArch, PvmTaskHost } from "../api/constants.js";
import type { Daemon } from "./daemon.js";
import { MASTER, type Host } from "./hosts.js";

/** The hosts that a spawn allows. */
export function eligibleHosts({ hosts, settings }: Daemon, flags: number, place: string): Host[] {
  const all = hosts.all();
  if (!place || !(flags & (PvmTaskHost | PvmTaskArch))) {
    // A batch job's front end is the node that its script runs on.
    const front = flags & PvmMppFront && settings.environment.SLURM_JOB_ID;
    if (front) return all.filter((host) => host.tid === MASTER);
    return settings.frontEnd && all.length > 1 ? all.filter((host) => host.tid !== MASTER) : all;
  }
  const named = hosts.named(place);
  const complement = (flags & PvmHostCompl) !== 0;
  return all.filter((host) => (flags & PvmTaskHost ? host === named : host.arch === place) !== complement);
}

/** Takes hosts in turn, each as often as its speed deserves. The turn carries over from spawn to spawn. */
export class Rotation {
  private readonly credits = new WeakMap<Host, number>();

  next(hosts: readonly Host[]): Host {
    const credit = (host: Host): number => this.credits.get(host) ?? 0;
    let chosen = hosts[0];
    let totalSpeed = 0;
    for (const host of hosts) {
      this.credits.set(host, credit(host) + host.speed);
      totalSpeed += host.speed;
      if (credit(host) > credit(chosen)) chosen = host;
    }
    this.credits.set(chosen, credit(chosen) - totalSpeed);
    return chosen;
  }
}
