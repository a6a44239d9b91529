import type { HostRecord } from "../wire/generated/records.js";
import { Encoding } from "../wire/protocol.js";
import { hostOf, makeTid } from "../wire/tid.js";
import type { Daemon } from "./daemon.js";

export type Host = Readonly<HostRecord>;

/** The master holds what the machine has one of: the mailbox, groups, roles and the right to add hosts. */
export const MASTER = makeTid(1);

/** The hosts of the machine. Every daemon has a copy, which the cluster keeps current. */
export class Hosts {
  readonly self: Host;
  private readonly table = new Map<number, Host>();

  constructor(private readonly daemon: Daemon) {
    const { hostNumber, name, arch, speed } = daemon.settings;
    this.self = { tid: makeTid(hostNumber), name, arch, speed, signature: Encoding.raw };
    this.table.set(this.self.tid, this.self);
  }

  get isMaster(): boolean {
    return this.self.tid === MASTER;
  }

  /** In order of TID. */
  all(): Host[] {
    return [...this.table.values()].sort((a, b) => a.tid - b.tid);
  }

  /** The host of a task, daemon or host TID. */
  get(tid: number): Host | undefined {
    return this.table.get(hostOf(tid));
  }

  isLocal(tid: number): boolean {
    return hostOf(tid) === this.self.tid;
  }

  named(name: string): Host | undefined {
    if (name === ".") return this.self;
    const hosts = this.all();
    return (
      hosts.find((host) => host.name === name) ??
      hosts.find((host) => host.name.toLowerCase() === name.toLowerCase())
    );
  }

  /** Hosts that are already known are left alone. */
  add(hosts: readonly Host[]): void {
    const added = hosts.filter((host) => !this.table.has(host.tid));
    for (const host of added) this.table.set(host.tid, host);
    if (added.length > 0) this.daemon.events.emit("hostsAdded", added);
  }

  remove(tid: number): void {
    const host = this.get(tid);
    if (!host || host === this.self) return;
    this.table.delete(host.tid);
    this.daemon.events.emit("hostLost", host);
  }
}
