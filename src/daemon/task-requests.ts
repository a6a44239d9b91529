// Asking about tasks on any host, signalling them, and a task's requests about itself.

import { PvmNoHost, PvmNoTask, PvmOk } from "../api/errors.js";
import * as tags from "../api/tags.js";
import { formatAddress } from "../wire/address.js";
import { Packer } from "../wire/packer.js";
import { Encoding } from "../wire/protocol.js";
import { hostOf, isTask, localNumberOf } from "../wire/tid.js";
import type { Unpacker } from "../wire/unpacker.js";
import type { Daemon } from "./daemon.js";
import { ifHostFails } from "./peers.js";
import { ints } from "./requests.js";
import type { Sink, Task } from "./task.js";
import { traceEnd, traceSpawned, traceStart } from "./trace.js";

/** Stock's library writes a fragment at a time, and sets this much aside for each message that it holds. */
const FRAGMENT_BYTES = Number(process.env.FRAG ?? 32768);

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
  const isAlive = peers.procedure("tasks.alive", (tid: number) => exits.livesHere(tid));
  const signal = peers.signal("tasks.signal", ([tid, number]: number[]) => tasks.get(tid)?.signal(number));
  const list = peers.procedure("tasks.list", (tid: number) => {
    const records = new Packer();
    for (const task of tid === 0 ? tasks.all() : [tasks.get(tid)]) if (task) packTask(daemon, records, task);
    return records.finish();
  });

  requests.on(tags.TM_PSTAT, async (_, body) => {
    const tid = body.int();
    return ints((await isAlive(tid, tid).catch(ifHostFails(false))) ? PvmOk : PvmNoTask);
  });

  requests.on(tags.TM_SENDSIG, (_, body) => {
    const [tid, number] = body.ints(2);
    signal(tid, [tid, number]);
    return ints();
  });

  requests.on(tags.TM_TASK, async (_, body) => {
    const where = body.int();
    if (where !== 0 && !hosts.get(where)) return ints(PvmNoHost);
    const lists =
      where === 0
        ? hosts.all().map((host) => list(host.tid, 0).catch(ifHostFails(Buffer.alloc(0))))
        : [list(where, localNumberOf(where) === 0 ? 0 : where)];
    return ints(PvmOk).bytes(Buffer.concat(await Promise.all(lists)));
  });

  requests.on(tags.TM_MCA, (caller, body) => {
    caller.recipients = body.list(() => body.int()).filter(isTask);
  });

  requests.on(tags.TM_EXIT, (caller, _, request) => {
    requests.reply(caller, request, ints());
    tasks.leave(caller);
  });

  requests.on(tags.TM_GETOPT, (caller) => packEnrolment(daemon, new Packer(), caller));
  requests.on(tags.TM_SETOPT, (caller, body) => setSinks(daemon, caller, body));
}

/** What a task is told about itself when it enrols. */
export function packEnrolment({ address, roles }: Daemon, body: Packer, task: Task): Packer {
  body.ints([task.tid, task.parent]);
  for (const { tid, context, tag } of [task.output, task.trace]) body.ints([tid, context, tag]);
  body.ints([FRAGMENT_BYTES, Encoding.raw]).string(formatAddress({ host: address, port: 0 }));
  return body.int(roles.manager === task.tid ? 0 : roles.manager);
}

function packTask({ roles }: Daemon, body: Packer, task: Task): void {
  const flags =
    (task.childPid ? Flag.child : 0) |
    (task.state === "starting" ? 0 : Flag.enrolled) |
    (task.state === "leaving" ? Flag.leaving : 0) |
    (roles.manager === task.tid ? Flag.manager : 0) |
    (roles.hoster === task ? Flag.hoster : 0) |
    (roles.tasker === task ? Flag.tasker : 0) |
    (roles.tracer?.trace.tid === task.tid ? Flag.tracer : 0);
  body
    .ints([task.tid, task.parent, hostOf(task.tid), flags])
    .string(task.name)
    .int(task.pid);
}

function setSinks(daemon: Daemon, task: Task, body: Unpacker): Packer {
  const values = new Map<number, number>();
  while (body.remaining > 0) values.set(body.int(), parseInt(body.string(), 16) | 0);
  const changed = (old: Sink, options: number[]): Sink | undefined => {
    const [tid = old.tid, context = old.context, tag = old.tag] = options.map((option) => values.get(option));
    return tid === old.tid && context === old.context && tag === old.tag ? undefined : { tid, context, tag };
  };
  const output = changed(task.output, [tags.TS_OUTTID, tags.TS_OUTCTX, tags.TS_OUTTAG]);
  if (output) daemon.output.redirect(task, output);
  const trace = changed(task.trace, [tags.TS_TRCTID, tags.TS_TRCCTX, tags.TS_TRCTAG]);
  if (trace) {
    traceEnd(daemon, task);
    task.trace = trace;
    traceSpawned(daemon, task, task.parent);
    traceStart(daemon, task, task.parent, 0, task.name);
  }
  return ints();
}
