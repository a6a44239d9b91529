// Talking to other daemons. A service names what it offers once, and calls it on any host, its own included.

import { encodeMessage, FrameParser } from "../wire/frame.js";
import type { Message } from "../wire/message.js";
import { Packer } from "../wire/packer.js";
import { Encoding } from "../wire/protocol.js";
import { formatTid, hostNumberOf, hostOf, makeTid } from "../wire/tid.js";
import { Unpacker } from "../wire/unpacker.js";
import type { Daemon } from "./daemon.js";
import type { Host } from "./hosts.js";

/**
 * Transport and membership. In return it calls `peers.receive`, `hosts.add` and `hosts.remove`, and
 * delivers nothing from a host after removing it.
 */
export interface Cluster {
  /** Sends one record: reliably, and in order for each pair of hosts. */
  send(hostNumber: number, parts: Uint8Array[]): void;
  queuedBytes(hostNumber: number): number;
  /** On the master. Gives a result for each hostfile line. */
  addHosts(lines: string[]): Promise<(Host | AddFailure)[]>;
  /** On the master. Gives a status for each name. */
  deleteHosts(names: string[]): Promise<number[]>;
  /** Closes the links. The master first tells the others to stop. */
  halt(): Promise<void>;
}

export interface AddFailure {
  code: number;
  /** The step that failed, and what the remote host said. */
  reason: string;
}

/** The host that was called is not in the machine, or left before it answered. */
export class HostFailure extends Error {}

/** `host` may be the TID of anything on that host. */
export type Signal<Value> = (host: number, value: Value) => void;
export type Procedure<Value, Result> = (host: number, value: Value) => Promise<Result>;

type Control =
  | { kind: "call"; name: string; value: unknown; id?: number }
  | { kind: "result"; id: number; value: unknown }
  | { kind: "failure"; id: number; reason: string };

interface PendingCall {
  host: number;
  resolve(value: unknown): void;
  reject(error: Error): void;
}

/** A record begins with a count of recipients and holds a task's message, or with this and holds a Control. */
const CONTROL = -1;

/** Loaded on first use, since a one-host machine starts sooner without it. */
const v8 = (): typeof import("node:v8") => process.getBuiltinModule("node:v8");

export class Peers {
  /** Unset while the machine has only ever had this host. */
  cluster: Cluster | undefined;
  private loading: Promise<Cluster> | undefined;
  private readonly handlers = new Map<string, (value: never, from: number) => unknown>();
  private readonly pending = new Map<number, PendingCall>();
  private lastId = 0;

  constructor(private readonly daemon: Daemon) {
    daemon.events.on("hostLost", (host) => {
      for (const [id, call] of this.pending)
        if (call.host === host.tid) this.settle(id)?.reject(new HostFailure(`${host.name} has left`));
    });
  }

  /** The cluster, started if need be. */
  async requireCluster(): Promise<Cluster> {
    const load = this.daemon.settings.loadCluster;
    if (this.cluster) return this.cluster;
    if (!load) throw new HostFailure("this daemon cannot start others");
    return (this.cluster = await (this.loading ??= load(this.daemon)));
  }

  /** Offers something that needs no answer. It keeps its place among messages, and runs at once if local. */
  signal<Value>(name: string, handler: (value: Value, fromHost: number) => void): Signal<Value> {
    const { hosts } = this.daemon;
    this.handlers.set(name, handler);
    return (host, value) => {
      if (hosts.isLocal(host)) handler(value, hosts.self.tid);
      else this.sendControl(host, { kind: "call", name, value });
    };
  }

  /** Offers something with an answer. A call rejects with HostFailure if the host is, or gets, lost. */
  procedure<Value, Result>(
    name: string,
    handler: (value: Value, fromHost: number) => Result | Promise<Result>,
  ): Procedure<Value, Result> {
    const { hosts } = this.daemon;
    this.handlers.set(name, handler);
    return async (host, value) => {
      if (hosts.isLocal(host)) return handler(value, hosts.self.tid);
      if (!hosts.get(host)) throw new HostFailure(`there is no host ${formatTid(hostOf(host))}`);
      return new Promise<Result>((resolve, reject) => {
        const id = ++this.lastId;
        this.pending.set(id, { host: hostOf(host), resolve, reject });
        this.sendControl(host, { kind: "call", name, value, id });
      });
    };
  }

  /** Sends one copy of a message for all its recipients on another host. */
  forward(host: number, message: Message, recipients: readonly number[]): void {
    const list = new Packer().int(recipients.length).ints(recipients);
    this.send(host, [list.finish(), ...encodeMessage(message)]);
  }

  queuedBytes(host: number): number {
    return this.cluster?.queuedBytes(hostNumberOf(host)) ?? 0;
  }

  /** Takes a record from another daemon. Its memory is kept, so the caller must not reuse it. */
  receive(fromHostNumber: number, record: Buffer): void {
    const from = makeTid(fromHostNumber);
    try {
      const count = record.readInt32BE(0);
      if (count === CONTROL) return this.takeControl(from, v8().deserialize(record.subarray(4)) as Control);
      const list = new Unpacker({ encoding: Encoding.xdr, fragments: [record] });
      const recipients = list.list(() => list.int());
      const parser = new FrameParser((message) => this.daemon.router.fromPeer(message, recipients));
      parser.push(record.subarray(4 + 4 * count));
    } catch (error) {
      this.daemon.log(`a record from host ${formatTid(from)} could not be used: ${String(error)}`);
    }
  }

  private takeControl(from: number, control: Control): void {
    if (control.kind === "result") return this.settle(control.id)?.resolve(control.value);
    if (control.kind === "failure") return this.settle(control.id)?.reject(new HostFailure(control.reason));
    const { name, id } = control;
    const run = (): unknown => {
      const handler = this.handlers.get(name);
      if (!handler) throw new Error(`this daemon does not offer ${name}`);
      return handler(control.value as never, from);
    };
    if (id === undefined) return void run();
    new Promise((resolve) => resolve(run())).then(
      (value) => this.sendControl(from, { kind: "result", id, value }),
      (error) => this.sendControl(from, { kind: "failure", id, reason: String(error) }),
    );
  }

  private settle(id: number): PendingCall | undefined {
    const call = this.pending.get(id);
    this.pending.delete(id);
    return call;
  }

  private sendControl(host: number, control: Control): void {
    this.send(host, [new Packer().int(CONTROL).finish(), v8().serialize(control)]);
  }

  private send(host: number, parts: Uint8Array[]): void {
    if (this.daemon.hosts.get(host)) this.cluster?.send(hostNumberOf(host), parts);
  }
}

/** For `catch`: gives `fallback` if a host has failed, and lets other errors through. */
export function ifHostFails<Result>(fallback: Result): (error: unknown) => Result {
  return (error) => {
    if (error instanceof HostFailure) return fallback;
    throw error;
  };
}
