// Asks every task of the machine what it is waiting for.

import { setTimeout as sleep } from "node:timers/promises";
import {
  Library,
  ObservationTag,
  ObserverAdvice,
  type Survey,
  type SurveyedTask,
  type TaskState,
} from "../../api/observation.js";
import { Packer } from "../../wire/packer.js";
import { decodeTaskState } from "../../wire/survey.js";
import type { Daemon } from "../daemon.js";
import { ifHostFails } from "../peers.js";
import type { Task } from "../task.js";
import { advise } from "./advise.js";
import { pendingIn, programOf } from "./processes.js";

export function serveSurveys(daemon: Daemon): void {
  const { peers, hosts, requests, tasks, recorder, events } = daemon;
  /** A task that computes for hours is asked once, and not once a second. */
  const unanswered = new Map<Task, Set<(state?: TaskState) => void>>();
  const everyHost = <Result>(call: (host: number) => Promise<Result>): Promise<(Result | undefined)[]> =>
    Promise.all(hosts.all().map(({ tid }) => call(tid).catch(ifHostFails(undefined))));

  function settle(task: Task, state?: TaskState): void {
    const listeners = unanswered.get(task) ?? [];
    unanswered.delete(task);
    for (const listener of listeners) listener(state);
  }

  /** An answer to an earlier question may be out of date, so the task is then asked again. */
  function ask(task: Task, timeUp: Promise<unknown>): Promise<TaskState | undefined> {
    return new Promise((resolve) => {
      let listener: (state?: TaskState) => void;
      const attempt = (): void => {
        if (task.state !== "enrolled" || task.library === Library.stock) return resolve(undefined);
        const earlier = unanswered.get(task);
        listener = earlier ? attempt : resolve;
        unanswered.set(task, (earlier ?? new Set<typeof listener>()).add(listener));
        if (!earlier) advise(daemon, task, ObserverAdvice.survey);
      };
      attempt();
      void timeUp.then(() => {
        unanswered.get(task)?.delete(listener);
        resolve(undefined);
      });
    });
  }

  const surveyHere = peers.procedure("observe.survey", async (patienceMs: number): Promise<Survey> => {
    const timeUp = sleep(patienceMs, undefined, { ref: false });
    const asked = tasks.visible();
    const answers = await Promise.all(asked.map((task) => ask(task, timeUp)));
    const states = new Map(asked.map((task, index) => [task, answers[index]]));
    const present = tasks.visible();
    const pids = new Set(present.map(({ pid }) => pid));
    const describe = (task: Task): SurveyedTask => {
      const { tid, pid, name } = task;
      let state = states.get(task);
      if (state?.pending === "nothing") state = { ...state, pending: pendingIn(pid, pids) };
      const stock = task.state !== "starting" && task.library === Library.stock;
      return { tid, pid, name: name || programOf(pid), stock, state };
    };
    const groups = [...recorder.groups].map(({ name, members }) => ({
      name: Buffer.from(name, "latin1").toString(),
      members,
    }));
    return { tasks: present.map(describe), groups };
  });

  const echo = peers.procedure("observe.echo", () => {});
  const emptyLinks = peers.procedure("observe.emptyLinks", () => everyHost((host) => echo(host, undefined)));

  requests.on(ObservationTag.answer, (caller, body) => settle(caller, decodeTaskState(body)));
  events.on("taskEnded", (task) => settle(task));

  requests.on(ObservationTag.survey, (_, body) => {
    const [patienceMs, confirming] = body.ints(2);
    const survey = async (): Promise<Packer> => {
      // What was sent before the last survey must reach its task before this one does.
      if (confirming) await everyHost((host) => emptyLinks(host, undefined));
      const parts = await everyHost((host) => surveyHere(host, patienceMs));
      const whole: Survey = {
        tasks: parts.flatMap((part) => part?.tasks ?? []),
        groups: parts.flatMap((part) => part?.groups ?? []),
      };
      return new Packer().string(JSON.stringify(whole));
    };
    return survey();
  });
}
