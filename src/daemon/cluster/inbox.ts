import { AddError } from "./add-error.js";
import type { Frame } from "./frames.js";
import type { Link, LinkListener } from "./link.js";

/** Lets the exchange that joins a host be written as a sequence of steps. */
export class Inbox implements LinkListener {
  private readonly frames: Frame[] = [];
  private failure: string | undefined;
  private wake = (): void => {};

  frame(frame: Frame): void {
    this.frames.push(frame);
    this.wake();
  }

  lost(reason: string): void {
    this.failure = reason;
    this.wake();
  }

  async next(): Promise<Frame> {
    for (;;) {
      const frame = this.frames.shift();
      if (frame) return frame;
      if (this.failure) throw new AddError("PvmCantStart", `while its daemon was joining, ${this.failure}`);
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
  }

  /** Passes what has not been read to the link's next listener. */
  handOver(link: Link, listener: LinkListener): void {
    for (const frame of this.frames.splice(0)) listener.frame(frame);
    link.listen(listener);
  }
}
