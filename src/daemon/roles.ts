// The jobs that a task can take over. Each has one holder, who loses it on ending.

import { PvmAlready, PvmHostrNMstr, PvmNoTask, PvmOk } from "../api/errors.js";
import { TM_TRACER } from "../api/tags.js";
import { requests as protocol } from "../wire/generated/requests.js";
import type { Unpacker } from "../wire/unpacker.js";
import type { Daemon } from "./daemon.js";
import { MASTER } from "./hosts.js";
import { ifHostFails, type Procedure } from "./peers.js";
import { ints } from "./requests.js";
import type { Sink, Task, TaskOrigin } from "./task.js";

export interface Tracer {
  readonly trace: Sink;
  readonly output: Sink;
  /** The trace settings of the tasks that report to it, as NAME=VALUE. */
  readonly variables: readonly string[];
}

/** The roles that cover the whole machine. The master decides them, and every daemon has a copy. */
interface MachineRoles {
  manager: number;
  tracer: Tracer | undefined;
}

export class Roles {
  /** Starts the tasks of this host. */
  tasker: Task | undefined;
  /** Starts daemons for the master. */
  hoster: Task | undefined;
  private machine: MachineRoles = { manager: 0, tracer: undefined };
  private readonly copyTo: Procedure<MachineRoles, void>;
  private readonly appoint: Procedure<number, number>;

  constructor(private readonly daemon: Daemon) {
    const { peers, requests, events, hosts } = daemon;
    this.copyTo = peers.procedure("roles.copy", (roles) => void (this.machine = roles));
    this.appoint = peers.procedure("roles.manager", (tid) => this.changeManager(tid));
    const changeTracer = peers.procedure("roles.tracer", (change: { tid: number; tracer?: Tracer }) =>
      this.changeTracer(change.tid, change.tracer),
    );

    requests.serve(protocol.tasker, ({ on }, caller) => ({ status: this.changeLocal("tasker", caller, on) }));
    requests.serve(protocol.hoster, ({ on }, caller) => ({
      status: hosts.isMaster ? this.changeLocal("hoster", caller, on) : PvmHostrNMstr,
    }));
    requests.on(TM_TRACER, async ({ tid }, body) =>
      ints(await changeTracer(MASTER, { tid, tracer: body.int() ? readTracer(tid, body) : undefined })),
    );
    events.on("taskEnded", (task) => {
      if (task === this.tasker) this.tasker = undefined;
      if (task === this.hoster) this.hoster = undefined;
    });
    events.on("hostsAdded", () => {
      if (hosts.isMaster && (this.manager || this.tracer)) void this.publish({});
    });
  }

  /** The resource manager's TID, or 0. */
  get manager(): number {
    return this.machine.manager;
  }

  get tracer(): Tracer | undefined {
    return this.machine.tracer;
  }

  /** Makes a task the resource manager, or nobody with 0. Gives the previous one. */
  setManager(tid: number): Promise<number> {
    return this.appoint(MASTER, tid);
  }

  /** Gives a new task the tracer's sinks where it has none. */
  withTracer(origin: TaskOrigin): TaskOrigin {
    const { tracer } = this;
    if (!tracer) return origin;
    return {
      ...origin,
      output: origin.output.tid === 0 ? tracer.output : origin.output,
      trace: origin.trace.tid === 0 ? tracer.trace : origin.trace,
    };
  }

  private changeLocal(role: "tasker" | "hoster", caller: Task, on: number): number {
    if (on && this[role]) return PvmAlready;
    if (!on && this[role] !== caller) return PvmNoTask;
    this[role] = on ? caller : undefined;
    return PvmOk;
  }

  private async changeTracer(tid: number, tracer: Tracer | undefined): Promise<number> {
    if (tracer && this.tracer) return PvmAlready;
    if (!tracer && this.tracer?.trace.tid !== tid) return PvmNoTask;
    if (tracer) this.daemon.exits.watch(tid, () => void this.changeTracer(tid, undefined));
    await this.publish({ tracer });
    return PvmOk;
  }

  private async changeManager(manager: number): Promise<number> {
    const previous = this.manager;
    if (manager)
      this.daemon.exits.watch(manager, () => this.manager === manager && void this.changeManager(0));
    await this.publish({ manager });
    return previous;
  }

  private async publish(change: Partial<MachineRoles>): Promise<void> {
    const roles = { ...this.machine, ...change };
    const hosts = this.daemon.hosts.all();
    await Promise.all(hosts.map(({ tid }) => this.copyTo(tid, roles).catch(ifHostFails(undefined))));
  }
}

function readTracer(tid: number, body: Unpacker): Tracer {
  return {
    trace: { tid, context: body.int(), tag: body.int() },
    output: { tid, context: body.int(), tag: body.int() },
    variables: [`PVMTMASK=${body.string()}`, `PVMTRCBUF=${body.int()}`, `PVMTRCOPT=${body.int()}`],
  };
}
