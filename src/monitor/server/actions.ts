import { resetMachine } from "../../console/commands/tasks.js";
import type { Task } from "../../task/index.js";
import { integerIn, textIn, textsIn, type Fields } from "./fields.js";
import { MAX_COPIES, type Actions } from "./protocol.js";

/** What the page can have done, by the monitor's own task. */
export const actions: Record<keyof Actions, (task: Task, fields: Fields) => Promise<unknown>> = {
  // As from the console, the tasks get no parent: a program that has none takes itself for the master.
  spawn: (task, fields) =>
    task.spawn(textIn(fields, "file"), {
      args: textsIn(fields, "args"),
      count: integerIn(fields, "count", 1, MAX_COPIES),
      host: textIn(fields, "host") || undefined,
      detached: true,
    }),
  kill: (task, fields) => task.kill(integerIn(fields, "tid", 1, 2 ** 30)),
  "add-host": (task, fields) => task.hosts.add(textIn(fields, "name")),
  "delete-host": (task, fields) => task.hosts.delete(textIn(fields, "name")),
  // It prints only of tasks that ended before they could be killed.
  reset: (task) => resetMachine({ task, print: () => {} }),
  halt: (task) => task.halt(),
};
