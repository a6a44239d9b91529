import type { Attachment } from "../attach.js";
import type { Task } from "../../task/index.js";
import { History } from "./history.js";
import type { State } from "./protocol.js";
import type { Subject } from "./site.js";

/** Events take a moment to arrive, so a task is not taken to have stayed as it was until this much later. */
const LAG_MS = 500;

/** A running machine, and after it has halted, what it did. */
export class LiveMachine implements Subject {
  readonly history = new History();
  /** Settles when the machine has halted or the attachment is disposed of. */
  readonly ended: Promise<void>;
  #attachment?: Attachment;

  constructor(attachment: Attachment) {
    this.#attachment = attachment;
    this.ended = this.#record(attachment);
  }

  get task(): Task | undefined {
    return this.#attachment?.task;
  }

  status(): Pick<State, "mode" | "stuck"> {
    if (!this.#attachment) return { mode: "ended" };
    this.history.advance(this.#attachment.now() / 1000 - LAG_MS);
    return { mode: "live" };
  }

  async #record({ feed }: Attachment): Promise<void> {
    try {
      for await (const events of feed) this.history.add(events);
    } finally {
      this.history.close();
      this.#attachment = undefined;
    }
  }
}
