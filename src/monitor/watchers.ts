// What `pvm-ts run --trace` and `--check` do beside the program. src/toolchain/run.ts calls these.

import { open } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { Observe } from "../api/observation.js";
import { Observer } from "../task/observe/observer.js";
import { attach, whileOpen } from "./attach.js";
import { diagnose } from "./deadlock.js";
import { writeTrace } from "./trace-file.js";
import { TypeCheck } from "./type-check.js";

const SURVEY_EVERY_MS = 500;
const FAILED = 1;

interface Watch {
  started?(pid: number): void;
  failed?: Promise<unknown>;
  finish(): Promise<number | void>;
}

function say(text: string): void {
  process.stderr.write(`pvm-ts: ${text}\n`);
}

export async function watchForTrace(path: string, env: NodeJS.ProcessEnv): Promise<Watch> {
  const cannotWrite = (error: Error): string => `cannot write the trace to ${path}: ${error.message}`;
  const file = await open(path, "w").catch((error: Error) => Promise.reject(new Error(cannotWrite(error))));
  const attachment = await attach(env);
  const written = writeTrace(file, attachment.feed).then(
    (dropped) => {
      if (dropped > 0) say(`${dropped} events came too fast to record, and are missing from ${path}`);
    },
    async (error: Error) => {
      say(cannotWrite(error));
      await attachment[Symbol.asyncDispose]();
      return FAILED;
    },
  );
  return { finish: () => written.finally(() => file.close()) };
}

export async function watchForMistakes(env: NodeJS.ProcessEnv): Promise<Watch> {
  const observer = await Observer.join(env);
  await observer.subscribe(Observe.events | Observe.types);
  const types = new TypeCheck(say);
  let mainPid: number | undefined;
  let deadlocked = false;

  async function checkTypes(): Promise<void> {
    for (let batches; (batches = await whileOpen(observer, observer.nextBatches()));)
      for (const batch of batches) types.read(batch);
  }

  async function awaitDeadlock(): Promise<void> {
    for (;;) {
      await sleep(SURVEY_EVERY_MS, undefined, { ref: false });
      const diagnosis = await whileOpen(observer, diagnose(observer));
      if (!diagnosis) return new Promise(() => {});
      // A main program that is not a task just now may yet become one, and send.
      deadlocked = diagnosis.deadlocked && diagnosis.tasks.some(({ pid }) => pid === mainPid);
      if (deadlocked) return say(diagnosis.report);
    }
  }

  const checked = checkTypes();
  return {
    started: (pid) => (mainPid = pid),
    failed: awaitDeadlock(),
    async finish(): Promise<number | void> {
      await checked;
      if (types.dropped > 0) say(`${types.dropped} events were dropped, so some messages were not checked`);
      if (deadlocked || types.mistakes > 0) return FAILED;
    },
  };
}
