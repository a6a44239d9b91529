// Task identifiers. Like tags, they are signed 32-bit numbers here, as they are in C.

const DAEMON_BIT = 0x80000000 | 0;
const MULTICAST_BIT = 0x40000000;
const HOST_MASK = 0x3ffc0000;
const HOST_SHIFT = 18;

export const MAX_HOST_NUMBER = 4095;
export const MAX_LOCAL_NUMBER = 0x3ffff;

/** "My daemon": the destination of requests and the source of its replies. */
export const LOCAL_DAEMON = DAEMON_BIT;

export function makeTid(hostNumber: number, localNumber = 0): number {
  return (hostNumber << HOST_SHIFT) | localNumber;
}

/** The TID of the host that a task or daemon runs on. */
export function hostOf(tid: number): number {
  return tid & HOST_MASK;
}

export function hostNumberOf(tid: number): number {
  return hostOf(tid) >> HOST_SHIFT;
}

export function localNumberOf(tid: number): number {
  return tid & MAX_LOCAL_NUMBER;
}

/** The address of the daemon on the same host as `tid`. */
export function daemonOf(tid: number): number {
  return hostOf(tid) | DAEMON_BIT;
}

export function multicastAddressOf(tid: number): number {
  return tid | MULTICAST_BIT;
}

export function isTask(tid: number): boolean {
  return (tid & (DAEMON_BIT | MULTICAST_BIT)) === 0 && localNumberOf(tid) !== 0;
}

export function isDaemon(tid: number): boolean {
  return (tid & DAEMON_BIT) !== 0;
}

export function isMulticast(tid: number): boolean {
  return (tid & (DAEMON_BIT | MULTICAST_BIT)) === MULTICAST_BIT;
}

/** A TID as PVM prints it: `t40001`. */
export function formatTid(tid: number): string {
  return `t${(tid >>> 0).toString(16)}`;
}
