import { SM_STTASK, SM_TASKX } from "../api/tags.js";
import { Context } from "../wire/protocol.js";
import { packByteStrings } from "./byte-strings.js";
import type { Daemon } from "./daemon.js";
import type { Launch } from "./launcher.js";
import type { Command } from "./linux.js";
import { ints } from "./requests.js";
import type { Task } from "./task.js";

/** Asks a registered tasker to start processes, and hears from it when they end. */
export class Tasker {
  /** For each task, the tasker that started it. */
  private readonly starters = new Map<Task, Task>();

  constructor(private readonly daemon: Daemon) {
    const { requests, tasks, events } = daemon;
    requests.on(SM_TASKX, (caller, body) => {
      const [tid, status, ...times] = body.ints(6);
      const task = tasks.get(tid);
      if (task && this.starters.get(task) === caller) tasks.processEnded(task, { status, times });
    });
    events.on("taskEnded", (ended) => {
      this.starters.delete(ended);
      // Nobody is left to report the end of those that have no connection to lose.
      for (const [task, tasker] of this.starters)
        if (tasker === ended && task.state === "starting") tasks.end(task);
    });
  }

  start(tasker: Task, task: Task, command: Command, launch: Launch, index: number): void {
    const body = ints(task.tid, launch.flags).string(command.path);
    packByteStrings(body, command.args);
    packByteStrings(body, command.environment);
    body.ints([index, launch.count, launch.total]);
    task.state = "starting";
    this.starters.set(task, tasker);
    this.daemon.router.tell({ tid: tasker.tid, context: Context.base, tag: SM_STTASK }, body);
  }
}
