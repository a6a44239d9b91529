// The observer's side of the protocol. It is a task that no other task can find.

import { Library, ObservationTag, type Batch, type Survey } from "../../api/observation.js";
import { Packer } from "../../wire/packer.js";
import type { Endpoint } from "../endpoint.js";
import { openEndpoint } from "../enroll.js";
import type { Environment } from "../enrolment.js";
import { Task } from "../task.js";

export * from "../../wire/event-records.js";

export class Observer implements AsyncDisposable {
  readonly task: Task;

  private constructor(private readonly endpoint: Endpoint) {
    this.task = new Task(endpoint);
  }

  static async join(env: Environment): Promise<Observer> {
    // A program's limits are not meant for its observer.
    const own = { ...env, PVM_MAX_MESSAGE: undefined, PVM_MAX_QUEUED: undefined, PVMEPID: undefined };
    return new Observer(await openEndpoint({ env: own, lanes: false }, Library.observer));
  }

  get isOpen(): boolean {
    return this.endpoint.isOpen;
  }

  /** `bits` are those of `Observe`. */
  async subscribe(bits: number): Promise<void> {
    await this.endpoint.ask(ObservationTag.subscribe, new Packer().int(bits).finish());
  }

  /** Waits until something has happened. */
  async nextBatches(): Promise<Batch[]> {
    const reply = await this.endpoint.ask(ObservationTag.nextBatches, Buffer.alloc(0));
    return reply.read((reader) =>
      reader.list(() => ({
        ...(JSON.parse(reader.string()) as Omit<Batch, "records">),
        records: reader.fill(new Int32Array(reader.int())),
      })),
    );
  }

  /** A `confirming` survey reaches each task after all that was sent to it before the last one. */
  async survey(patienceMs: number, confirming: boolean): Promise<Survey> {
    const request = new Packer().ints([patienceMs, Number(confirming)]).finish();
    const reply = await this.endpoint.ask(ObservationTag.survey, request);
    return JSON.parse(reply.unpackString()) as Survey;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.task.exit();
  }
}
