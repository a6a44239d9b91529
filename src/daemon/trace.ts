// The trace events that the daemon sends about a task. Each describes itself, so no dictionary is needed.

import * as tev from "../api/trace.js";
import type { Daemon } from "./daemon.js";
import { ints } from "./requests.js";
import type { Task } from "./task.js";

type Field = [dataId: number, value: number | string];

export function traceStart(daemon: Daemon, task: Task, parent: number, flags: number, name: string): void {
  send(daemon, task, tev.TEV_NEWTASK, "newtask", [
    [tev.TEV_DID_PT, parent],
    [tev.TEV_DID_TF, flags],
    [tev.TEV_DID_TN, name],
  ]);
}

export function traceSpawned(daemon: Daemon, task: Task, parent: number): void {
  send(daemon, task, tev.TEV_SPNTASK, "spntask", [[tev.TEV_DID_PT, parent]]);
}

export function traceEnd(daemon: Daemon, task: Task): void {
  const { status, times } = task.ending;
  send(daemon, task, tev.TEV_ENDTASK, "endtask", [
    [tev.TEV_DID_TST, status],
    [tev.TEV_DID_TUS, times[0]],
    [tev.TEV_DID_TUU, times[1]],
    [tev.TEV_DID_TSS, times[2]],
    [tev.TEV_DID_TSU, times[3]],
  ]);
}

export function serveTrace(daemon: Daemon): void {
  daemon.events.on("taskJoined", (task) => traceStart(daemon, task, -1, -1, "-"));
  daemon.events.prependListener("taskEnded", (task) => traceEnd(daemon, task));
}

/** The time of day as seconds and microseconds. */
export function timeOfDay(): [seconds: number, microseconds: number] {
  // The finer clock does not follow changes to the system's, so it is used only while they agree.
  const coarse = Date.now();
  const fine = performance.timeOrigin + performance.now();
  const microseconds = Math.floor(1000 * (Math.abs(fine - coarse) < 2 ? fine : coarse));
  return [Math.floor(microseconds / 1e6), microseconds % 1e6];
}

function send({ router }: Daemon, task: Task, event: number, name: string, details: Field[]): void {
  if (task.trace.tid <= 0) return;
  const [seconds, microseconds] = timeOfDay();
  const fields: Field[] = [
    [tev.TEV_DID_TS, seconds],
    [tev.TEV_DID_TU, microseconds],
    [tev.TEV_DID_TID, task.tid],
    ...details,
  ];
  const body = ints(tev.TEV_MARK_EVENT_DESC, event).string(name);
  for (const [dataId, value] of fields) {
    if (typeof value === "string") body.ints([dataId, tev.TEV_DATA_STRING]).string(value);
    else body.ints([dataId, tev.TEV_DATA_INT, value]);
  }
  router.tell(task.trace, body.int(tev.TEV_MARK_EVENT_DESC_END));
}
