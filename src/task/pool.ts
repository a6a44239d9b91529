import { requireInteger, requireTask } from "./arguments.js";
import type { MessageType } from "./body.js";
import { Chain } from "./chain.js";
import type { Endpoint } from "./endpoint.js";
import { PvmError } from "./error.js";
import type { Task } from "./task.js";

export interface PoolOptions<Item, Result> {
  work: MessageType<Item>;
  result: MessageType<Result>;
  /** On closing, each worker gets an empty message with this tag. Without one, it gets SIGTERM. */
  stopTag?: number;
  /** How many workers may die on one item before it fails. The default is 3. */
  attempts?: number;
}

interface Job<Item, Result> {
  readonly item: Item;
  deaths: number;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

const DIED = Symbol("the worker died");

/** Gives each item to a worker as one falls idle, and to another if that one dies. */
export class Pool<Item, Result> implements AsyncDisposable {
  readonly #task: Task;
  readonly #endpoint: Endpoint;
  readonly #options: PoolOptions<Item, Result>;
  readonly #attempts: number;
  readonly #context: number;
  /** Each living worker, with the controller that ends the wait for its answer. */
  readonly #workers = new Map<number, AbortController>();
  readonly #idle = new Set<number>();
  readonly #waiting = new Chain<Job<Item, Result>>();
  #closedBy: PvmError | undefined;

  constructor(
    task: Task,
    endpoint: Endpoint,
    workers: readonly number[],
    options: PoolOptions<Item, Result>,
  ) {
    this.#task = task;
    this.#endpoint = endpoint;
    this.#options = options;
    this.#attempts = requireInteger("attempts", options.attempts ?? 3, 1);
    this.#context = task.context;
    this.add(...workers);
  }

  /** The tids of the workers not known to have died. */
  get workers(): number[] {
    return [...this.#workers.keys()];
  }

  add(...workers: number[]): void {
    if (this.#closedBy) throw this.#closedBy;
    for (const tid of workers) {
      if (this.#workers.has(requireTask("a worker", tid))) continue;
      this.#workers.set(tid, new AbortController());
      this.#idle.add(tid);
      this.#endpoint.exits.watch(tid, () => this.#bury(tid));
    }
    this.#dispatch();
  }

  /** Rejects with PvmNoTask if no worker is left, or if too many have died on this item. */
  run(item: Item): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.#waiting.append({ item, deaths: 0, resolve, reject });
      this.#dispatch();
    });
  }

  /** The results, in the order of the items. */
  map(items: Iterable<Item>): Promise<Result[]> {
    return Promise.all(Array.from(items, (item) => this.run(item)));
  }

  /** Stops the workers. Items not yet finished reject. */
  async close(): Promise<void> {
    const { workers } = this;
    const { stopTag } = this.#options;
    this.#closedBy = new PvmError("PvmNoTask", "the pool is closed");
    for (const answer of this.#workers.values()) answer.abort(this.#closedBy);
    this.#workers.clear();
    this.#idle.clear();
    this.#dispatch();
    if (!this.#endpoint.isOpen) return;
    if (stopTag === undefined) await Promise.all(workers.map((tid) => this.#task.kill(tid)));
    else await this.#task.send(workers, stopTag, [], { context: this.#context });
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #dispatch(): void {
    for (const tid of this.#idle) {
      const job = this.#waiting.shift();
      if (!job) return;
      this.#idle.delete(tid);
      void this.#work(tid, job).then(() => this.#dispatch());
    }
    if (this.#workers.size > 0) return;
    const error = this.#closedBy ?? new PvmError("PvmNoTask", "the pool has no worker left");
    for (let job; (job = this.#waiting.shift());) job.reject(error);
  }

  async #work(tid: number, job: Job<Item, Result>): Promise<void> {
    const options = { from: tid, context: this.#context, signal: this.#workers.get(tid)?.signal };
    try {
      await this.#task.send(tid, this.#options.work, job.item, options);
      job.resolve((await this.#task.recv(this.#options.result, options)).value);
    } catch (error) {
      if (error !== DIED) job.reject(error);
      else if (++job.deaths < this.#attempts) this.#waiting.append(job);
      else job.reject(new PvmError("PvmNoTask", `${job.deaths} workers in turn died on this item`));
    }
    if (this.#workers.has(tid)) this.#idle.add(tid);
  }

  /** An answer that the worker sent before it died has arrived by now. */
  #bury(tid: number): void {
    this.#workers.get(tid)?.abort(DIED);
    this.#workers.delete(tid);
    this.#idle.delete(tid);
  }
}
