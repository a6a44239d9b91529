import { lookup } from "node:dns/promises";
import { hostname, networkInterfaces } from "node:os";
import { type HostEntry, sameName } from "./hostfile.js";

export function isLoopback(address: string): boolean {
  return address.startsWith("127.");
}

/** This host's IPv4 addresses, loopback aside. */
export function ownAddresses(): string[] {
  return Object.values(networkInterfaces())
    .flatMap((addresses) => addresses ?? [])
    .filter(({ family, address }) => family === "IPv4" && !isLoopback(address))
    .map(({ address }) => address);
}

/** A name's IPv4 addresses. Having none is no error: ssh aliases and Slurm node names need not resolve. */
export async function resolveName(name: string): Promise<string[]> {
  const found = await lookup(name, { family: 4, all: true }).catch(() => []);
  return found.map(({ address }) => address);
}

/** The address of this host that a name stands for, if other hosts could use it. */
export async function ownAddressNamed(name: string): Promise<string | undefined> {
  const own = ownAddresses();
  return (await resolveName(name)).find((address) => own.includes(address));
}

/** Whether a hostfile line describes the host that we are on, under whatever name. */
export async function isThisHost(
  { name, options, overloaded }: HostEntry,
  ownName: string,
): Promise<boolean> {
  if (overloaded) return false;
  if (sameName(name, ownName)) return true;
  const target = options.address ?? name;
  if (sameName(target, hostname())) return true;
  // Other loopback addresses are left to stand for other hosts, as they do when ports are forwarded.
  const own = ["127.0.0.1", ...ownAddresses()];
  return (await resolveName(target)).some((address) => own.includes(address));
}
