// The results that routines return, in pvm3.h and fpvm3.h.

// Section: Errors

/** Success. */
export const PvmOk = 0;
/** An argument is out of range. */
export const PvmBadParam = -2;
/** Two calls or buffers that must agree do not. */
export const PvmMismatch = -3;
/** A value does not fit its encoded form. */
export const PvmOverflow = -4;
/** The message holds less than was asked for. */
export const PvmNoData = -5;
/** The host is unknown or not in the machine. */
export const PvmNoHost = -6;
/** No such executable is on the search path. */
export const PvmNoFile = -7;
/** The entry belongs to another task. */
export const PvmDenied = -8;
/** Memory has run out. */
export const PvmNoMem = -10;
/** The message is in a data format that this host cannot read. */
export const PvmBadMsg = -12;
/** The daemon cannot be reached. */
export const PvmSysErr = -14;
/** There is no current buffer. */
export const PvmNoBuf = -15;
/** No buffer has this id. */
export const PvmNoSuchBuf = -16;
/** The group's name is empty. */
export const PvmNullGroup = -17;
/** The task is in the group already. */
export const PvmDupGroup = -18;
/** No group has this name. */
export const PvmNoGroup = -19;
/** The task is not in the group. */
export const PvmNotInGroup = -20;
/** No member has this instance number. */
export const PvmNoInst = -21;
/** The host has failed or cannot be reached. */
export const PvmHostFail = -22;
/** The task was not spawned. */
export const PvmNoParent = -23;
/** The call cannot do this. */
export const PvmNotImpl = -24;
/** The daemon has met an internal error. */
export const PvmDSysErr = -25;
/** The two ends speak different protocol versions. */
export const PvmBadVersion = -26;
/** A limit has been reached. */
export const PvmOutOfRes = -27;
/** The host is in the machine already. */
export const PvmDupHost = -28;
/** A daemon would not start. */
export const PvmCantStart = -29;
/** The operation is under way, or the role is taken. */
export const PvmAlready = -30;
/** No task has this tid. */
export const PvmNoTask = -31;
/** There is no such entry. */
export const PvmNotFound = -32;
/** The entry exists already. */
export const PvmExists = -33;
/** A hoster must run on the master host. */
export const PvmHostrNMstr = -34;
/** The task was spawned with PvmNoSpawnParent. */
export const PvmParentNotSet = -35;
/** The master's address is loopback, which other hosts cannot reach. */
export const PvmIPLoopback = -36;
