import type { Borrowed, Int, Out, Text, TraceMask } from "../kinds.js";
import type { Status } from "../meanings.js";
import type { PvmHostInfo } from "../structs.js";

/** System tasks and utilities */
export interface System {
  /**
   * Makes the caller the resource manager. Tasks that enrol later send it their requests to spawn, to list
   * and to change hosts, as the SM_ messages of pvmproto.h.
   * @param hip The master host.
   * @throws PvmAlready PvmSysErr
   * @fortran none
   */
  reg_rm(hip: Out<Borrowed<PvmHostInfo>>): Status;

  /**
   * Makes the caller start this host's tasks, or gives the job up if it has it. The daemon sends it
   * SM_STTASK for each task, and it reports each one's end with SM_TASKX.
   * @throws PvmAlready PvmSysErr
   * @fortran none
   */
  reg_tasker(): Status;

  /**
   * Makes the caller start new daemons, or gives the job up if it has it. The master sends it SM_STHOST,
   * which it answers with SM_STHOSTACK.
   * @throws PvmAlready PvmHostrNMstr PvmSysErr
   * @fortran none
   */
  reg_hoster(): Status;

  /**
   * Makes the caller collect the trace events and output of later tasks that send theirs nowhere else.
   * @param tctx The context of trace messages.
   * @param ttag Their tag.
   * @param octx The context of output messages.
   * @param otag Their tag.
   * @param tmask The tasks' trace mask.
   * @param tbuf Their PvmSelfTraceBuffer.
   * @param topt Their PvmSelfTraceOptions.
   * @throws PvmAlready PvmSysErr
   * @fortran none
   */
  reg_tracer(tctx: Int, ttag: Int, octx: Int, otag: Int, tmask: TraceMask, tbuf: Int, topt: Int): Status;

  /**
   * Lists the tasks that have set PvmNoReset.
   * @param tids Their tids.
   * @param ntids Their number.
   * @throws PvmSysErr
   * @fortran none
   */
  getnoresets(tids: Out<Borrowed<Int, "ntids">>, ntids: Out<Int>): Status;

  /**
   * Returns the command that starts daemons on other hosts.
   * @returns command The command.
   * @c pvmgetrsh
   * @fortran none
   */
  getrsh(): Text;

  /**
   * Returns the directory of the daemon's address file and log.
   * @returns directory PVM_TMP, or /tmp.
   * @c pvmgettmp
   * @fortran none
   */
  gettmp(): Text;

  /**
   * Records an error and acts on it as PvmAutoErr says.
   * @param what The name of the failing routine.
   * @param code The error code.
   * @returns same The same code.
   * @c lpvmerr
   * @header none
   * @fortran none
   */
  lpvmerr(what: Text, code: Int): Int;

  /**
   * Sleeps.
   * @param seconds For how long.
   * @c pvmsleep
   * @header none
   * @fortran none
   */
  sleep(seconds: Int): Status;

  /**
   * Drops the connection to the daemon without telling it, as a forked copy of a task may.
   * @c pvmendtask
   * @header none
   * @fortran none
   */
  endtask(): Status;
}
