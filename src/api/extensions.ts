// What pvm-ts adds to the protocol between a task and its daemon. Stock PVM ignores all of it.
// docs/protocol.md gives the layouts.

/** Begins each addition: "pvmd" in ASCII. */
export const DAEMON_MAGIC = 0x70766d64;

/** What the daemon tells a task in a TC_NOOP whose body is `DAEMON_MAGIC, kind, tid, reason:s`. */
export const Advice = {
  /** Too much is waiting for `tid`. Refuse sends to it until `queueOpen`. */
  queueFull: 1,
  /** `tid` has caught up, or has ended. */
  queueOpen: 2,
  /** The daemon is closing this task's connection. */
  cutOff: 3,
} as const;

/** Begins the body of a TC_NOOP between two libraries. */
export const LINK_MAGIC = 0x70766d74;

/** The kinds that a TypeScript task takes part in. It ignores those of token routes, which then stay shut. */
export const Link = { offer: 1, mark: 2, queueFull: 6, queueOpen: 7 } as const;

/** The largest message body in bytes, unless PVM_MAX_MESSAGE is lower. A packet's length has 31 bits. */
export const DEFAULT_MAX_MESSAGE = 2 ** 31 - 64;

/** The bytes that may wait for one receiver, unless PVM_MAX_QUEUED is set. */
export const DEFAULT_MAX_QUEUED = 2 ** 32;

/** The bytes that a task may go on sending after `queueFull`, since it reads advice only now and then. */
export const QUEUE_GRACE_BYTES = 8 << 20;
