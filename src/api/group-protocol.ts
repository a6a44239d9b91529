/** What tasks and the group server say to each other. Every body is XDR. */

/** The mailbox class whose entry 0 starts with the server's tid. */
export const GROUP_SERVER_CLASS = "pvmgs";

/** Carries requests to the server, and the data of reduce, gather and scatter. */
export const GROUP_CONTEXT = 0x7fffc;

/**
 * Follows the tid in the mailbox entry of a server that also answers `View` and `Board`
 * and grants barrier leases. Stock's pvmgs would never reply to those.
 */
export const GROUP_SERVER_MAGIC = 0x70766731;

/** A reply has its request's tag. A negative first field is an error code, and ends the reply. */
export const GroupTag = {
  /** `group` gives `instance`. */
  Join: 1,
  /** `group` gives 0. */
  Leave: 2,
  /**
   * `group, count` gives `count` once that many have asked. A task that has mapped the board
   * appends `oldLease, arrivals, arrived`: the lease that it held, how many were waiting on the
   * board when that ended, and 1 if it was among them. Its reply goes on with `place, lease`.
   * A lease of 0 is none.
   */
  Barrier: 3,
  /** `group` gives `n, tid[n], state`, in instance order. */
  Members: 4,
  /** `group, tid` gives `instance, state`. */
  InstanceOf: 5,
  /** `group, instance` gives `tid, state`. */
  TidOf: 6,
  /** `group` gives `n, state`. */
  Size: 7,
  /** Describes every group. */
  List: 10,
  /** As `Members`, but PvmNoInst unless the instances are 0 to n - 1. */
  MembersWithoutGaps: 12,
  /** `group, count` gives `count, state` once that many have asked. */
  Freeze: 13,
  /** `group, hostTid` gives `nHosts, nMembersOnHost, coordinator, state`. */
  HostSummary: 14,
  /** `group` gives `nHosts, nMembers[nHosts], coordinator[nHosts], state`. */
  AllHosts: 15,
  /**
   * `group, knownGeneration` (0 for none) gives `generation`. Unless that is the known one,
   * `place, state, nSlots, slot[nSlots], n, {tid, instance}[n]` follows: the group's place on the
   * board or -1, its members, and those who have left since the known generation.
   */
  View: 100,
  /** Gives `pid, descriptor, inodeHigh, inodeLow, stamp`: where tasks on the server's host find the board. */
  Board: 101,
} as const;

/**
 * In replies to PVM 3.4's own requests, `Frozen` is always followed by a snapshot:
 * `nameLength, name, size, nSlots, slot[nSlots], nHosts, nMembers[nHosts], coordinator[nHosts]`.
 * A group is `Broken` once a member has left it frozen.
 */
export const GroupState = { Frozen: 1, Dynamic: 2, Broken: 3 } as const;
export type GroupState = (typeof GroupState)[keyof typeof GroupState];

/** Stands in a slot whose instance number is free. */
export const EMPTY_SLOT = -1;
