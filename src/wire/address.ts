// Where a daemon keeps its files, and the two forms of a socket address.

import { WireError } from "./protocol.js";

type Environment = Readonly<Record<string, string | undefined>>;

/** Fits `net.connect` and `server.listen`. */
export type SocketAddress = { path: string } | { host: string; port: number };

export function temporaryDirectory(env: Environment): string {
  return env.PVM_TMP || "/tmp";
}

function daemonFile(stem: string, env: Environment): string {
  const machine = env.PVM_VMID ? `.${env.PVM_VMID}` : "";
  return `${temporaryDirectory(env)}/${stem}.${process.geteuid?.() ?? 0}${machine}`;
}

export function addressFilePath(env: Environment): string {
  return daemonFile("pvmd", env);
}

export function logFilePath(env: Environment): string {
  return daemonFile("pvml", env);
}

/** Reads `/a/path`, or IPv4 address and port in hexadecimal: `7f000001:995f`. */
export function parseAddress(text: string): SocketAddress {
  if (text.startsWith("/")) return { path: text };
  const match = /^([0-9a-f]{8}):([0-9a-f]{4})$/i.exec(text);
  if (!match) throw new WireError("PvmBadMsg", `${JSON.stringify(text)} is not a PVM socket address`);
  return { host: Buffer.from(match[1], "hex").join("."), port: parseInt(match[2], 16) };
}

export function formatAddress(address: SocketAddress): string {
  if ("path" in address) return address.path;
  const host = Buffer.from(address.host.split(".").map(Number)).toString("hex");
  return `${host}:${address.port.toString(16).padStart(4, "0")}`;
}
