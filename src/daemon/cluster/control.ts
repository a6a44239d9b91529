// What daemons tell each other about the machine's membership.

import type { AddErrorCode } from "./add-error.js";
import { type Frame, FrameKind } from "./frames.js";
import type { HostOptions } from "./hostfile.js";
import type { Link } from "./link.js";
import type { Endpoint } from "./secure.js";

export const MASTER = 1;

/** The TLS identity under which the master presents a new daemon's own one-time key. */
export const JOIN_IDENTITY = "join";

export interface Member {
  number: number;
  name: string;
  arch: string;
  speed: number;
  signature: number;
  /** Where other daemons call it. The master has none: it makes its links itself and never listens. */
  endpoint?: Endpoint;
}

export interface ProgramInfo {
  name: string;
  /** Where it is on the master, and perhaps elsewhere too. */
  path: string;
  sha256: string;
}

/** How `pvm-ts run` sets up each host of its private machine. */
export interface RunPlan {
  programs: ProgramInfo[];
  workingDirectory: string;
}

/** From the master to a new daemon. */
export interface Join {
  type: "join";
  /** The machine's key, in hexadecimal. */
  key: string;
  timeoutMs: number;
  number: number;
  name: string;
  options: HostOptions;
  overloaded: boolean;
  /** The address at which the master reached it. */
  address: string;
  /** Settings that the whole machine shares. */
  environment: Record<string, string>;
  master: Member;
  /** Whether the master is on a login node. */
  frontEnd: boolean;
  run?: RunPlan;
}

export type Control =
  | Join
  /** A new daemon lacks these programs; the master answers with a file frame for each. */
  | { type: "want"; names: string[] }
  | { type: "ready"; arch: string; signature: number }
  | { type: "refused"; code: AddErrorCode; reason: string }
  /** These hosts are about to be added. Nobody uses them until everybody has answered `prepared`. */
  | { type: "prepare"; epoch: number; members: Member[] }
  | { type: "prepared" }
  | { type: "commit" }
  | { type: "lost"; host: number }
  /** From a daemon to the master: its link to `host` broke, so records may be missing. */
  | { type: "unreachable"; host: number; reason: string }
  | { type: "leave"; reason: string }
  /** From one daemon to another, on the connection that it has chosen to keep. */
  | { type: "hello" }
  /** From one daemon to another: the end of this connection is no fault. */
  | { type: "goodbye" };

export function sendControl(link: Link, control: Control, epoch = 0): void {
  link.send({ kind: FrameKind.control, epoch, host: 0 }, [Buffer.from(JSON.stringify(control))]);
}

export function controlOf({ body }: Frame): Control {
  return JSON.parse(body.toString()) as Control;
}

/** What the cluster tells the services of the daemon that it runs in. */
export interface LocalDaemon {
  receive(from: number, record: Buffer): void;
  hostsAdded(members: Member[]): void;
  hostLost(number: number): void;
  log(text: string): void;
  warn(text: string): void;
}
