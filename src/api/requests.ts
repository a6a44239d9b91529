// What a task may ask of its daemon, field by field in wire order. Enrolment, TM_NOTIFY, TM_DB and
// TM_TRACER are not here: their layout depends on their values, so their codecs are written by hand.
import type * as tags from "./tags.js";
import type { CountOf, Empty, Exchange, OrError, Rest, Zero } from "./wire-kinds.js";

/** Where output or trace messages go; nowhere if the tid is not positive. */
export interface Sink {
  tid: number;
  context: number;
  tag: number;
}

/** A host of the machine. For a host that could not be added, `tid` is the error. */
export interface HostRecord {
  tid: number;
  name: string;
  arch: string;
  speed: number;
  signature: number;
}

/** A task of the machine. */
export interface TaskRecord {
  tid: number;
  parent: number;
  host: number;
  flags: number;
  name: string;
  pid: number;
}

/** One part of a sink: a TS_ option, and its value as hexadecimal text. */
export interface SinkSetting {
  option: number;
  value: string;
}

export interface Requests {
  /** Leaves the machine. */
  exit: Exchange<typeof tags.TM_EXIT, Empty, Empty>;

  /** Adds hosts; a name may carry hostfile options. */
  addhost: Exchange<
    typeof tags.TM_ADDHOST,
    { names: string[] },
    OrError<{ count: CountOf<"hosts">; unused: Zero; hosts: HostRecord[] }>
  >;

  /** Removes hosts. */
  delhost: Exchange<typeof tags.TM_DELHOST, { names: string[] }, OrError<{ statuses: number[] }>>;

  /** Lists the hosts, and counts their distinct data formats. */
  config: Exchange<
    typeof tags.TM_CONFIG,
    Empty,
    { count: CountOf<"hosts">; signatureCount: number; hosts: HostRecord[] }
  >;

  /** Asks whether a host is up. */
  mstat: Exchange<typeof tags.TM_MSTAT, { host: string }, { status: number }>;

  /** Ends the machine. */
  halt: Exchange<typeof tags.TM_HALT, Empty, never>;

  /** Pokes the daemon, for debugging. */
  tickle: Exchange<typeof tags.TM_TICKLE, { args: number[] }, { results: number[] }>;

  /** Starts tasks; each result is a tid or an error. */
  spawn: Exchange<
    typeof tags.TM_SPAWN,
    {
      file: string;
      flags: number;
      where: string;
      count: number;
      args: string[];
      output: Sink;
      trace: Sink;
      env: string[];
    },
    OrError<{ results: number[] }>
  >;

  /** Asks whether a task is running. */
  pstat: Exchange<typeof tags.TM_PSTAT, { tid: number }, { status: number }>;

  /** Sends a task a signal. */
  sendsig: Exchange<typeof tags.TM_SENDSIG, { tid: number; signum: number }, Empty>;

  /** Lists every task (0), a host's, or one. */
  task: Exchange<typeof tags.TM_TASK, { where: number }, OrError<{ status: Zero; tasks: Rest<TaskRecord> }>>;

  /** Names the recipients of the multicast that follows. */
  mca: Exchange<typeof tags.TM_MCA, { tids: number[] }, never>;

  /** Makes the caller the resource manager. */
  sched: Exchange<typeof tags.TM_SCHED, Empty, OrError<{ previous: number; master: HostRecord }>>;

  /** Takes (1) or gives up (0) the job of starting tasks. */
  tasker: Exchange<typeof tags.TM_TASKER, { on: number }, { status: number }>;

  /** Takes (1) or gives up (0) the job of starting daemons. */
  hoster: Exchange<typeof tags.TM_HOSTER, { on: number }, { status: number }>;

  /** Reads a host's clock. */
  hostsync: Exchange<
    typeof tags.TM_HOSTSYNC,
    { host: number },
    OrError<{ status: Zero; seconds: number; microseconds: number }>
  >;

  /** Changes the caller's own sinks. */
  setopt: Exchange<typeof tags.TM_SETOPT, { settings: Rest<SinkSetting> }, Empty>;

  /** Repeats what the caller was told at enrolment. */
  getopt: Exchange<
    typeof tags.TM_GETOPT,
    Empty,
    {
      tid: number;
      parent: number;
      output: Sink;
      trace: Sink;
      fragSize: number;
      signature: number;
      address: string;
      resourceManager: number;
    }
  >;

  /** Allocates a context (0) or frees one. The result is the new context, 0 or an error. */
  context: Exchange<typeof tags.TM_CONTEXT, { context: number }, { result: number }>;
}
