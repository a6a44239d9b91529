import { Observe } from "../api/observation.js";
import { PvmError, type Task } from "../task/index.js";
import { Observer, recordClock } from "../task/observe/observer.js";
import { BatchReader } from "./batch-reader.js";
import { diagnose } from "./deadlock.js";
import type { Feed, MachineEvent } from "./events.js";

type Environment = Readonly<Record<string, string | undefined>>;

export interface Attachment extends AsyncDisposable {
  /** Begins with the hosts, tasks and groups that exist. Ends when the machine halts, or on disposal. */
  readonly feed: Feed;
  /** For spawning, killing and the like. It is in no task list, and not in the feed. */
  readonly task: Task;
  /** The present, on the feed's clock. */
  now(): number;
  /** The report of who waits for whom, if the machine is deadlocked. */
  stuck(): Promise<string | undefined>;
}

/** Starts observing the machine that `env` leads to. */
export async function attach(env: Environment = process.env): Promise<Attachment> {
  const observer = await Observer.join(env);
  const origin = recordClock();
  await observer.subscribe(Observe.events);
  return {
    feed: readFeed(observer, new BatchReader(origin)),
    task: observer.task,
    now: () => recordClock() - origin,
    async stuck(): Promise<string | undefined> {
      const diagnosis = await whileOpen(observer, diagnose(observer));
      return diagnosis?.deadlocked ? diagnosis.report : undefined;
    },
    [Symbol.asyncDispose]: () => observer[Symbol.asyncDispose](),
  };
}

async function* readFeed(observer: Observer, reader: BatchReader): AsyncGenerator<MachineEvent[]> {
  for (let batches; (batches = await whileOpen(observer, observer.nextBatches()));)
    for (const batch of batches) yield* reader.read(batch);
}

/** Gives undefined if the machine has halted or the observer has left. */
export async function whileOpen<Result>(
  observer: Observer,
  call: Promise<Result>,
): Promise<Result | undefined> {
  try {
    return await call;
  } catch (error) {
    if (error instanceof PvmError && !observer.isOpen) return undefined;
    throw error;
  }
}
