import type { Borrowed, Int, Items, Out, Placement, Stream, Text, TextList, WatchList } from "../kinds.js";
import type { OmittableStatus, Status, Tag, TaskId } from "../meanings.js";
import type { PvmTaskInfo } from "../structs.js";

/** Tasks */
export interface Tasks {
  /**
   * Returns the caller's tid. Like any other call, the first one enrols the process in the machine.
   * @returns tid The caller's tid.
   * @throws PvmSysErr
   */
  mytid(): Int;

  /**
   * Returns the tid of the task that spawned the caller.
   * @returns tid The parent's tid.
   * @throws PvmNoParent PvmParentNotSet PvmSysErr
   */
  parent(): Int;

  /**
   * Leaves the machine. The process goes on, and a later call enrols it again under a new tid.
   * @throws PvmSysErr
   */
  exit(): OmittableStatus;

  /**
   * Starts copies of a program as new tasks. A bare name is looked for on each host's search path, also
   * with .ts or .js added. The tasks inherit the caller's context and the variables that PVM_EXPORT names.
   * @param task The program's name or path.
   * @param argv Its arguments, without its name, ending with NULL; or NULL for none.
   * @param flag A sum of spawn flags, such as PvmTaskHost.
   * @param where A host or architecture, as the flags say, and optionally ":" and a working directory.
   * @param ntask How many to start.
   * @param tids The new tids, followed by an error code for each task that did not start.
   * @returns numt The number started.
   * @throws PvmBadParam PvmNoHost PvmNoFile PvmOutOfRes PvmSysErr
   * @constants Spawn flags
   */
  spawn(
    task: Text,
    argv: TextList,
    flag: Int,
    where: Placement,
    ntask: Int,
    tids: Out<Items<"int", "ntask">>,
  ): Int;

  /**
   * Lists the tasks that were started by the same call as the caller, itself included.
   * @param tids Their tids.
   * @returns ntids The number of tasks.
   * @throws PvmSysErr
   * @fortran none
   */
  siblings(tids: Out<Borrowed<Int, "result">>): Int;

  /**
   * Returns a task's index among the caller's siblings, as on the Cray T3D and T3E.
   * @returns pe The index, from 0.
   * @fortran pvmfgetpe
   */
  get_PE(tid: TaskId): Int;

  /**
   * Ends a task by sending it SIGTERM. A task that has already ended is no error.
   * @throws PvmBadParam PvmSysErr
   * @request sendsig signum=SIGTERM
   * @trace TT
   */
  kill(tid: TaskId): Status;

  /**
   * Sends a task a signal.
   * @param signum The signal's number on the task's host.
   * @throws PvmBadParam PvmSysErr
   * @request sendsig
   * @trace TT SN
   */
  sendsig(tid: TaskId, signum: Int): Status;

  /**
   * Tells whether a task is running.
   * @returns status PvmOk if it is.
   * @throws PvmNoTask PvmBadParam PvmSysErr
   * @request pstat
   * @trace TT
   */
  pstat(tid: TaskId): Int;

  /**
   * Lists tasks.
   * @param where 0 for every task, a daemon's tid for one host's, or the tid of one task.
   * @param ntask The number of tasks.
   * @param taskp The tasks, valid until the next call.
   * @throws PvmBadParam PvmNoHost PvmSysErr
   * @fortran none
   */
  tasks(where: Int, ntask: Out<Int>, taskp: Out<Borrowed<PvmTaskInfo, "ntask">>): Status;

  /**
   * Asks for a message when something happens. The notice arrives in the current context. It holds the tid
   * concerned; for PvmHostAdd, a count and that many daemon tids; for a route, the tid and a descriptor.
   * @param what PvmTaskExit, PvmHostDelete, PvmHostAdd, PvmRouteAdd or PvmRouteDelete, plus PvmNotifyCancel
   * to withdraw the request.
   * @param cnt The number of tids; for PvmHostAdd and PvmRouteAdd, the number of notices wanted, or -1 for
   * all.
   * @param tids The tasks or daemons to watch.
   * @throws PvmBadParam PvmSysErr
   * @constants Notices
   */
  notify(what: Int, msgtag: Tag, cnt: Int, tids: WatchList<"what", "cnt">): Status;

  /**
   * Prints the output of the tasks spawned from now on, and of their descendants. Each line is labelled
   * with its task, and pvm_exit waits until they have all finished.
   * @param ff The stream, or NULL to stop. Fortran passes nonzero for standard output and 0 to stop.
   */
  catchout(ff: Stream): Status;

  /**
   * Adds a variable to PVM_EXPORT, so that spawned tasks inherit it.
   * @param name The name of an environment variable.
   * @fortran none
   */
  export(name: Text): Status;

  /**
   * Removes a variable from PVM_EXPORT.
   * @param name The name of an environment variable.
   * @fortran none
   */
  unexport(name: Text): Status;
}
