import { diagnose } from "../../monitor/deadlock.js";
import { Observer } from "../../task/observe/observer.js";
import type { Commands } from "../session.js";

export const waitCommands: Commands = {
  waits: {
    summary: "Say what each task is waiting for, and whether that is a deadlock",
    usage: "",
    arity: [0, 0],
    async run({ task, print }) {
      await using observer = await Observer.join(process.env);
      print((await diagnose(observer, task.tid)).report);
    },
  },
};
