// The constants of pvm3.h and fpvm3.h. Fortran has each one under its name in upper case, unless a
// @fortran tag gives other names or "none". fpvm3.h must gain no name: any could clash with a variable.

// Section: Version

/** The release of PVM whose interface this is. @fortran none */
export const PVM_VER = "3.4.6";
/** @fortran none */
export const PVM_MAJOR_VERSION = 3;
/** @fortran none */
export const PVM_MINOR_VERSION = 4;
/** @fortran none */
export const PVM_PATCH_VERSION = 6;

// Section: Encodings

/** XDR, which any host can read. @fortran PVMDATADEFAULT PVMDEFAULT */
export const PvmDataDefault = 0;
/** The sender's own data format. @fortran PVMDATARAW PVMRAW */
export const PvmDataRaw = 1;
/** Raw, and read from the caller's memory at each send. @fortran PVMDATAINPLACE PVMINPLACE */
export const PvmDataInPlace = 2;
/** An old name. @fortran none */
export const PvmDataFoo = PvmDataDefault;
/** A trace event of the program's own. */
export const PvmDataTrace = 4;

// Section: Spawn flags

/** Any host. */
export const PvmTaskDefault = 0;
/** The named host. @fortran PVMTASKHOST PVMHOST */
export const PvmTaskHost = 1;
/** Any host of the named architecture. @fortran PVMTASKARCH PVMARCH */
export const PvmTaskArch = 2;
/** Start under the debugger. @fortran PVMTASKDEBUG PVMDEBUG */
export const PvmTaskDebug = 4;
/** Accepted; the trace mask decides what is traced. @fortran PVMTASKTRACE PVMTRACE */
export const PvmTaskTrace = 8;
/** The front end of a batch allocation. */
export const PvmMppFront = 16;
/** The hosts that do not match. */
export const PvmHostCompl = 32;
/** The new tasks have no parent. */
export const PvmNoSpawnParent = 64;

// Section: Notices

/** A task has ended. */
export const PvmTaskExit = 1;
/** A host has left or failed. */
export const PvmHostDelete = 2;
/** Hosts have joined. */
export const PvmHostAdd = 3;
/** A direct route has opened. */
export const PvmRouteAdd = 4;
/** A direct route has closed. */
export const PvmRouteDelete = 5;
/** Added to a kind, cancels the request. */
export const PvmNotifyCancel = 256;

// Section: Options

/** The routing policy. */
export const PvmRoute = 1;
/** What the library logs about itself. */
export const PvmDebugMask = 2;
/** On an error: 0 stay silent, 1 report, 2 exit, 3 abort. */
export const PvmAutoErr = 3;
/** The task that gets children's output. */
export const PvmOutputTid = 4;
/** The tag of children's output. */
export const PvmOutputCode = 5;
/** The task that gets children's trace events. */
export const PvmTraceTid = 6;
/** The tag of children's trace events. */
export const PvmTraceCode = 7;
/** Bytes of events that children gather before sending. */
export const PvmTraceBuffer = 8;
/** How children trace. */
export const PvmTraceOptions = 9;
/** The size of a message fragment. */
export const PvmFragSize = 10;
/** Nonzero allows reserved tids and tags. */
export const PvmResvTids = 11;
/** The task that gets this task's output. @fortran PVMSOUTPUTTID */
export const PvmSelfOutputTid = 12;
/** The tag of this task's output. @fortran PVMSOUTPUTCODE */
export const PvmSelfOutputCode = 13;
/** The task that gets this task's trace events. @fortran PVMSTRACETID */
export const PvmSelfTraceTid = 14;
/** The tag of this task's trace events. @fortran PVMSTRACECODE */
export const PvmSelfTraceCode = 15;
/** Bytes of events that this task gathers before sending. @fortran PVMSTRACEBUFFER */
export const PvmSelfTraceBuffer = 16;
/** How this task traces. @fortran PVMSTRACEOPTIONS */
export const PvmSelfTraceOptions = 17;
/** Nonzero labels caught output with its task. */
export const PvmShowTids = 18;
/** How a task waits on shared memory. */
export const PvmPollType = 19;
/** How long it polls before it sleeps. */
export const PvmPollTime = 20;
/** The context of children's output. @fortran PVMOUTPUTCTX */
export const PvmOutputContext = 21;
/** The context of children's trace events. @fortran PVMTRACECTX */
export const PvmTraceContext = 22;
/** The context of this task's output. @fortran PVMSOUTPUTCTX */
export const PvmSelfOutputContext = 23;
/** The context of this task's trace events. @fortran PVMSTRACECTX */
export const PvmSelfTraceContext = 24;
/** Nonzero lets this task survive the console's reset. */
export const PvmNoReset = 25;

// Section: Values of PvmRoute

/** Every message goes through the daemon. */
export const PvmDontRoute = 1;
/** Grant direct routes to tasks that ask. */
export const PvmAllowDirect = 2;
/** Ask for direct routes too. */
export const PvmRouteDirect = 3;

// Section: Values of PvmTraceOptions

/** An event for each call. */
export const PvmTraceFull = 1;
/** Total times, sent at exit. */
export const PvmTraceTime = 2;
/** Counts of calls, sent at exit. */
export const PvmTraceCount = 3;

// Section: Values of PvmPollType

/** Never sleep. */
export const PvmPollConstant = 1;
/** Poll, then sleep. */
export const PvmPollSleep = 2;

// Section: Whose trace mask

/** This task's. @fortran none */
export const PvmTaskSelf = 0;
/** The one that its children start with. @fortran none */
export const PvmTaskChild = 1;

// Section: Contexts

/** The context that a task starts in. @fortran none */
export const PvmBaseContext = 0;

// Section: Mailbox flags

/** One entry, removed when its owner ends. */
export const PvmMboxDefault = 0;
/** The entry outlives its owner. */
export const PvmMboxPersistent = 1;
/** Take the next free index. */
export const PvmMboxMultiInstance = 2;
/** Any task may replace or delete the entry. */
export const PvmMboxOverWritable = 4;
/** Read the first entry at or above the index. */
export const PvmMboxFirstAvail = 8;
/** Remove the entry that is read. */
export const PvmMboxReadAndDelete = 16;
/** Wait until there is such an entry. */
export const PvmMboxWaitForInfo = 32;
/** The highest bit kept for flags. @fortran none */
export const PvmMboxMaxFlag = 512;
/** The first bit of an index given among the flags. @fortran none */
export const PvmMboxDirectIndexShift = 10;

// Section: Mailbox classes that the library keeps

/** @fortran none */
export const PVMNORESETCLASS = "###_PVM_NO_RESET_###";
/** @fortran none */
export const PVMHOSTERCLASS = "###_PVM_HOSTER_###";
/** @fortran none */
export const PVMTASKERCLASS = "###_PVM_TASKER_###";
/** @fortran none */
export const PVMTRACERCLASS = "###_PVM_TRACER_###";
/** @fortran none */
export const PVMRMCLASS = "###_PVM_RM_###";

// Section: Data types

/** A string; in Fortran, bytes. @fortran STRING */
export const PVM_STR = 0;
/** A byte. @fortran BYTE1 */
export const PVM_BYTE = 1;
/** A 16-bit integer. @fortran INTEGER2 */
export const PVM_SHORT = 2;
/** A 32-bit integer. @fortran INTEGER4 */
export const PVM_INT = 3;
/** A 32-bit real. @fortran REAL4 */
export const PVM_FLOAT = 4;
/** A pair of 32-bit reals. @fortran COMPLEX8 */
export const PVM_CPLX = 5;
/** A 64-bit real. @fortran REAL8 */
export const PVM_DOUBLE = 6;
/** A pair of 64-bit reals. @fortran COMPLEX16 */
export const PVM_DCPLX = 7;
/** A C long. @fortran INTEGER8 */
export const PVM_LONG = 8;
/** An unsigned short. @fortran none */
export const PVM_USHORT = 9;
/** An unsigned int. @fortran none */
export const PVM_UINT = 10;
/** An unsigned long. @fortran none */
export const PVM_ULONG = 11;

// Section: Old names of errors

/** The same as PvmNotFound. */
export const PvmNoEntry = -32;
/** The same as PvmDenied in C, but as PvmExists in Fortran. @fortran PVMDUPENTRY=-33 */
export const PvmDupEntry = -8;
