// Asking about tasks on any host, signalling them, and a task's requests about itself.

import { PvmNoHost, PvmNoTask, PvmOk } from "../api/errors.js";
import { TS_OUTCTX, TS_OUTTAG, TS_OUTTID, TS_TRCCTX, TS_TRCTAG, TS_TRCTID } from "../api/tags.js";
import { formatAddress } from "../wire/address.js";
import {
  requests as protocol,
  type GetoptReply,
  type SinkSetting,
  type TaskRecord,
} from "../wire/generated/requests.js";
import { Encoding } from "../wire/protocol.js";
import { hostOf, isTask, localNumberOf } from "../wire/tid.js";
import type { Daemon } from "./daemon.js";
import { ifHostFails } from "./peers.js";
import { ints } from "./requests.js";
import type { Sink, Task } from "./task.js";

/** Stock's library writes a fragment at a time, and sets this much aside for each message that it holds. */
const FRAGMENT_BYTES = 32 << 10;

/** The bits of `ti_flag`. */
const Flag = {
  child: 2,
  enrolled: 4,
  leaving: 0x10,
  manager: 0x100,
  hoster: 0x200,
  tasker: 0x400,
  tracer: 0x800,
};

export function serveTasks(daemon: Daemon): void {
  const { requests, tasks, hosts, peers, exits } = daemon;
  const isAlive = peers.procedure("tasks.alive", async (tid: number) => {
    // The answer follows all that the task has written, which is read once the asker's socket has been.
    await Promise.resolve();
    tasks.get(tid)?.connection?.drain();
    return exits.livesHere(tid);
  });
  const signal = peers.signal("tasks.signal", ([tid, signum]: number[]) => tasks.get(tid)?.signal(signum));
  const list = peers.procedure("tasks.list", (where: number) => {
    const chosen = localNumberOf(where) === 0 ? tasks.visible() : [tasks.get(where)];
    return chosen.flatMap((task) => (task ? [describeTask(daemon, task)] : []));
  });

  requests.serve(protocol.pstat, async ({ tid }) => ({
    status: daemon.hosts.get(tid) && (await isAlive(tid, tid)) ? PvmOk : PvmNoTask,
  }));

  requests.serve(protocol.sendsig, ({ tid, signum }) => {
    signal(tid, [tid, signum]);
    return {};
  });

  requests.serve(protocol.task, async ({ where }) => {
    if (where !== 0) return hosts.get(where) ? { tasks: await list(where, where) } : PvmNoHost;
    const lists = hosts.all().map(({ tid }) => list(tid, tid).catch(ifHostFails([])));
    return { tasks: (await Promise.all(lists)).flat() };
  });

  requests.serve(protocol.getopt, (_, caller) => describeEnrolment(daemon, caller));

  requests.serve(protocol.setopt, ({ settings }, caller) => {
    setSinks(daemon, caller, settings);
    return {};
  });

  requests.on(protocol.mca.tag, (caller, body) => {
    caller.recipients = protocol.mca.decodeRequest(body).tids.filter(isTask);
  });

  requests.on(protocol.exit.tag, (caller, _, request) => {
    requests.reply(caller, request, ints());
    tasks.leave(caller);
  });
}

/** What a task is told about itself when it enrols. */
export function describeEnrolment(
  { address, roles }: Daemon,
  { tid, parent, output, trace }: Task,
): GetoptReply {
  return {
    tid,
    parent,
    output,
    trace,
    fragSize: FRAGMENT_BYTES,
    signature: Encoding.raw,
    address: formatAddress({ host: address, port: 0 }),
    resourceManager: roles.manager === tid ? 0 : roles.manager,
  };
}

function describeTask({ roles }: Daemon, task: Task): TaskRecord {
  const { tid, parent, name, pid } = task;
  const flags =
    (task.childPid ? Flag.child : 0) |
    (task.state === "starting" ? 0 : Flag.enrolled) |
    (task.state === "leaving" ? Flag.leaving : 0) |
    (roles.manager === tid ? Flag.manager : 0) |
    (roles.hoster === task ? Flag.hoster : 0) |
    (roles.tasker === task ? Flag.tasker : 0) |
    (roles.tracer?.trace.tid === tid ? Flag.tracer : 0);
  return { tid, parent, host: hostOf(tid), flags, name, pid };
}

function setSinks(daemon: Daemon, task: Task, settings: readonly SinkSetting[]): void {
  const values = new Map(settings.map(({ option, value }) => [option, parseInt(value, 16) | 0]));
  const changed = (old: Sink, options: number[]): Sink | undefined => {
    const [tid = old.tid, context = old.context, tag = old.tag] = options.map((option) => values.get(option));
    return tid === old.tid && context === old.context && tag === old.tag ? undefined : { tid, context, tag };
  };
  const trace = changed(task.trace, [TS_TRCTID, TS_TRCCTX, TS_TRCTAG]);
  if (trace) daemon.trace.redirect(task, trace);
  const output = changed(task.output, [TS_OUTTID, TS_OUTCTX, TS_OUTTAG]);
  if (output) daemon.output.redirect(task, output);
}
