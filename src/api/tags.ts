// The constants of pvmproto.h. Reserved tags are signed 32-bit integers, so negative, as in C.

// Section: Protocol

/** The version spoken between a task and its daemon. */
export const TDPROTOCOL = 1318;
/** The version spoken with a resource manager. */
export const SDPROTOCOL = 4302;
/** The version that a hoster reports for a new daemon. */
export const DDPROTOCOL = 2316;
/** Bytes in a packet header. */
export const TDFRAGHDR = 16;

// Section: Requests from a task to its daemon

export const TM_FIRST = 0x80010001 | 0;
export const TM_CONNECT = 0x80010001 | 0;
export const TM_CONN2 = 0x80010002 | 0;
export const TM_EXIT = 0x80010003 | 0;
export const TM_ADDHOST = 0x80010004 | 0;
export const TM_DELHOST = 0x80010005 | 0;
export const TM_CONFIG = 0x80010006 | 0;
export const TM_MSTAT = 0x80010007 | 0;
export const TM_HALT = 0x80010008 | 0;
export const TM_TICKLE = 0x80010009 | 0;
export const TM_SPAWN = 0x8001000a | 0;
export const TM_PSTAT = 0x8001000b | 0;
export const TM_SENDSIG = 0x8001000c | 0;
export const TM_TASK = 0x8001000d | 0;
export const TM_MCA = 0x8001000e | 0;
export const TM_NOTIFY = 0x8001000f | 0;
export const TM_DB = 0x80010010 | 0;
export const TM_SCHED = 0x80010011 | 0;
export const TM_TASKER = 0x80010012 | 0;
export const TM_HOSTER = 0x80010013 | 0;
export const TM_TRACER = 0x80010014 | 0;
export const TM_HOSTSYNC = 0x80010015 | 0;
export const TM_SETOPT = 0x80010016 | 0;
export const TM_GETOPT = 0x80010017 | 0;
export const TM_CONTEXT = 0x80010018 | 0;
export const TM_SHMCONN = 0x80010019 | 0;
export const TM_LAST = TM_SHMCONN;

// Section: Control messages between tasks

export const TC_FIRST = 0x80030001 | 0;
export const TC_CONREQ = 0x80030001 | 0;
export const TC_CONACK = 0x80030002 | 0;
export const TC_TASKEXIT = 0x80030003 | 0;
export const TC_NOOP = 0x80030004 | 0;
export const TC_OUTPUT = 0x80030005 | 0;
export const TC_SETTRACE = 0x80030006 | 0;
export const TC_SETTMASK = 0x80030007 | 0;
export const TC_SETTRCBUF = 0x80030008 | 0;
export const TC_SETTRCOPT = 0x80030009 | 0;
export const TC_SHMAT = 0x8003000a | 0;
export const TC_OUTPUTX = 0x8003000b | 0;
export const TC_SIBLINGS = 0x8003000c | 0;
export const TC_LAST = TC_SIBLINGS;

// Section: Messages of a resource manager, tasker or hoster

export const SM_FIRST = 0x80040001 | 0;
export const SM_SPAWN = 0x80040001 | 0;
export const SM_EXEC = 0x80040002 | 0;
export const SM_EXECACK = 0x80040003 | 0;
export const SM_TASK = 0x80040004 | 0;
export const SM_CONFIG = 0x80040005 | 0;
export const SM_ADDHOST = 0x80040006 | 0;
export const SM_DELHOST = 0x80040007 | 0;
export const SM_ADD = 0x80040008 | 0;
export const SM_ADDACK = 0x80040009 | 0;
export const SM_NOTIFY = 0x8004000a | 0;
export const SM_TASKX = 0x8004000b | 0;
export const SM_HOSTX = 0x8004000c | 0;
export const SM_HANDOFF = 0x8004000d | 0;
export const SM_SCHED = 0x8004000e | 0;
export const SM_STHOST = 0x8004000f | 0;
export const SM_STHOSTACK = 0x80040010 | 0;
export const SM_STTASK = 0x80040011 | 0;
export const SM_LAST = SM_STTASK;

// Section: Messages between stock daemons, which ours never send

export const DM_FIRST = 0x80020001 | 0;
export const DM_ADD = 0x80020001 | 0;
export const DM_ADDACK = 0x80020002 | 0;
export const DM_EXEC = 0x80020003 | 0;
export const DM_EXECACK = 0x80020004 | 0;
export const DM_SENDSIG = 0x80020005 | 0;
export const DM_HTUPD = 0x80020006 | 0;
export const DM_HTUPDACK = 0x80020007 | 0;
export const DM_HTCOMMIT = 0x80020008 | 0;
export const DM_SLCONF = 0x80020009 | 0;
export const DM_STARTACK = 0x8002000a | 0;
export const DM_TASK = 0x8002000b | 0;
export const DM_TASKACK = 0x8002000c | 0;
export const DM_DELHOST = 0x8002000d | 0;
export const DM_DELHOSTACK = 0x8002000e | 0;
export const DM_NULL = 0x8002000f | 0;
export const DM_TASKOUT = 0x80020010 | 0;
export const DM_PSTAT = 0x80020011 | 0;
export const DM_PSTATACK = 0x80020012 | 0;
export const DM_HALT = 0x80020013 | 0;
export const DM_MCA = 0x80020014 | 0;
export const DM_NOTIFY = 0x80020015 | 0;
export const DM_NOTIFYACK = 0x80020016 | 0;
export const DM_DB = 0x80020017 | 0;
export const DM_DBACK = 0x80020018 | 0;
export const DM_RESET = 0x80020019 | 0;
export const DM_RESETACK = 0x8002001a | 0;
export const DM_HTDEL = 0x8002001b | 0;
export const DM_HOSTSYNC = 0x8002001c | 0;
export const DM_HOSTSYNCACK = 0x8002001d | 0;
export const DM_LAST = DM_HOSTSYNCACK;

// Section: Operations of TM_DB

export const TMDB_PUT = 1;
export const TMDB_REMOVE = 2;
export const TMDB_GET = 3;
export const TMDB_NAMES = 4;
export const TMDB_RESET = 5;

// Section: Options of TM_SETOPT

export const TS_OUTTID = 1;
export const TS_OUTCTX = 2;
export const TS_OUTTAG = 3;
export const TS_TRCTID = 4;
export const TS_TRCCTX = 5;
export const TS_TRCTAG = 6;

// Section: Output records, which have these in place of a byte count

/** The task's output has ended. */
export const TO_EOF = 0;
/** The request that spawned it is complete. */
export const TO_SPAWN = -1;
/** The task has started. */
export const TO_NEW = -2;

// Section: Contexts

export const BASECONTEXT = 0;
export const SYSCTX_FIRST = 0x7ffff;
/** Control messages. */
export const SYSCTX_TC = 0x7ffff;
/** Requests to the daemon. */
export const SYSCTX_TM = 0x7fffe;
export const SYSCTX_SG = 0x7fffd;
/** Groups and collectives. */
export const SYSCTX_DG = 0x7fffc;
export const SYSCTX_RS4 = 0x7fffb;
export const SYSCTX_RS5 = 0x7fffa;
export const SYSCTX_RS6 = 0x7fff9;
export const SYSCTX_RS7 = 0x7fff8;
export const SYSCTX_RS8 = 0x7fff7;
export const SYSCTX_RS9 = 0x7fff6;
export const SYSCTX_LAST = SYSCTX_RS9;
export const NUM_SYSCTX = 10;
