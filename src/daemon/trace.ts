// The trace events that the daemon sends about a task.

import { dataLabels } from "../api/trace-labels.js";
import * as tev from "../api/trace.js";
import type { Packer } from "../wire/packer.js";
import { timeOfDay } from "./clock.js";
import type { Daemon } from "./daemon.js";
import { ints } from "./requests.js";
import type { Sink, Task } from "./task.js";

type Field = [dataId: number, value: number | string];

export class Trace {
  /** The sinks that have had the dictionary of data ids. */
  private readonly acquainted = new Set<number>();

  constructor(private readonly daemon: Daemon) {
    daemon.events.on("taskJoined", (task) => this.started(task, -1, -1, "-"));
    daemon.events.on("taskEnded", (task) => this.ended(task));
  }

  started(task: Task, parent: number, flags: number, name: string): void {
    this.send(task, tev.TEV_NEWTASK, "newtask", [
      [tev.TEV_DID_PT, parent],
      [tev.TEV_DID_TF, flags],
      [tev.TEV_DID_TN, name],
    ]);
  }

  spawned(task: Task, parent: number): void {
    this.send(task, tev.TEV_SPNTASK, "spntask", [[tev.TEV_DID_PT, parent]]);
  }

  redirect(task: Task, sink: Sink): void {
    this.ended(task);
    task.trace = sink;
    this.spawned(task, task.parent);
    this.started(task, task.parent, 0, task.name);
  }

  private ended(task: Task): void {
    const { status, times } = task.ending;
    this.send(task, tev.TEV_ENDTASK, "endtask", [
      [tev.TEV_DID_TST, status],
      [tev.TEV_DID_TUS, times[0]],
      [tev.TEV_DID_TUU, times[1]],
      [tev.TEV_DID_TSS, times[2]],
      [tev.TEV_DID_TSU, times[3]],
    ]);
  }

  private send({ tid, trace: sink }: Task, event: number, name: string, details: Field[]): void {
    const { router, exits } = this.daemon;
    if (sink.tid <= 0) return;
    if (!this.acquainted.has(sink.tid)) {
      this.acquainted.add(sink.tid);
      exits.watch(sink.tid, () => this.acquainted.delete(sink.tid));
      router.tell(sink, dictionary());
    }
    const [seconds, microseconds] = timeOfDay();
    const fields: Field[] = [
      [tev.TEV_DID_TS, seconds],
      [tev.TEV_DID_TU, microseconds],
      [tev.TEV_DID_TID, tid],
      ...details,
    ];
    const body = ints(tev.TEV_MARK_EVENT_DESC, event).string(name);
    for (const [dataId, value] of fields) {
      if (typeof value === "string") body.ints([dataId, tev.TEV_DATA_STRING]).string(value);
      else body.ints([dataId, tev.TEV_DATA_INT, value]);
    }
    router.tell(sink, body.int(tev.TEV_MARK_EVENT_DESC_END));
  }
}

/**
 * Names the data ids in the events of this host's tasks. Without it stock's tracer warns at every event,
 * and with part of it, crashes.
 */
function dictionary(): Packer {
  const body = ints(tev.TEV_MARK_DATA_ID);
  dataLabels.forEach(([name, label], id) => body.int(id).string(name).string(label));
  return body.int(tev.TEV_MARK_DATA_ID_END);
}
