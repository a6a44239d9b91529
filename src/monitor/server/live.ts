import type { Attachment } from "../attach.js";
import type { Task } from "../../task/index.js";
import { History } from "./history.js";
import type { State } from "./protocol.js";
import type { Subject } from "./site.js";

/** Events take a moment to arrive, so a task is not taken to have stayed as it was until this much later. */
const LAG_MS = 500;
const STUCK_CHECK_MS = 1000;

/** A running machine, and after it has halted, what it did. */
export class LiveMachine implements Subject {
  readonly history = new History();
  /** Settles when the machine has halted or the attachment is disposed of. */
  readonly ended: Promise<void>;
  #attachment?: Attachment;
  #stuck?: string;
  #lastBatchAt = 0;
  #nextCheck = 0;
  #eventsAtCheck = 0;

  constructor(attachment: Attachment) {
    this.#attachment = attachment;
    this.ended = this.#record(attachment);
  }

  get task(): Task | undefined {
    return this.#attachment?.task;
  }

  status(): Pick<State, "mode" | "stuck"> {
    if (!this.#attachment) return { mode: "ended" };
    // While events keep coming they set the time themselves, however far behind the feed has fallen.
    if (performance.now() - this.#lastBatchAt > LAG_MS)
      this.history.advance(this.#attachment.now() / 1000 - LAG_MS);
    if (performance.now() >= this.#nextCheck) void this.#checkWhetherStuck(this.#attachment);
    return { mode: "live", stuck: this.#stuck };
  }

  /** The question disturbs every task, so it is put only to a machine that has fallen quiet, or was stuck. */
  async #checkWhetherStuck(attachment: Attachment): Promise<void> {
    const quiet = this.history.events === this.#eventsAtCheck;
    this.#nextCheck = Infinity;
    // If it fails, as when a host is lost meanwhile, the next check will tell.
    if (quiet || this.#stuck) this.#stuck = await attachment.stuck().catch(() => undefined);
    this.#eventsAtCheck = this.history.events;
    this.#nextCheck = performance.now() + STUCK_CHECK_MS;
  }

  async #record({ feed }: Attachment): Promise<void> {
    try {
      for await (const events of feed) {
        this.history.add(events);
        if (events.length > 0) this.#lastBatchAt = performance.now();
      }
    } finally {
      this.history.close();
      this.#attachment = undefined;
    }
  }
}
