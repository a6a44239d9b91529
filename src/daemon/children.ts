import { Channel } from "./channel.js";
import { hideInheritedDescriptors, peekEndedChild, reap, startProcess, type Command } from "./linux.js";
import type { Ending } from "./task.js";

/** After this much output, a child waits until its reader has room for more. */
const OUTPUT_WINDOW_BYTES = 256 << 10;

export interface ChildListener {
  output(bytes: Buffer): void;
  hasRoom(): Promise<void>;
  /** Comes once, after all output. */
  outputEnded(): void;
  ended(ending: Ending): void;
}

export interface Child {
  readonly pid: number;
  /** Passes on what has been written so far. */
  drainOutput(): void;
  /** Does that and stops listening, although a descendant may still hold the pipe. */
  closeOutput(): void;
}

/** The processes that the daemon has started for tasks. */
export class Children {
  private readonly running = new Map<number, ChildListener>();
  private prepared = false;
  private starting = 0;
  private reapingPostponed = false;

  get pids(): number[] {
    return [...this.running.keys()];
  }

  isRunning(pid: number): boolean {
    return this.running.has(pid);
  }

  /** Rejects with a SystemError. The listener hears nothing before the next turn of the event loop. */
  async start(command: Command, listener: ChildListener): Promise<Child> {
    if (!this.prepared) this.prepare();
    this.starting++;
    const { pid, pipe } = await startProcess(command).finally(() => {
      this.starting--;
      if (this.reapingPostponed) setImmediate(() => this.reapEnded());
    });
    this.running.set(pid, listener);
    let unpaced = 0;
    const data = (bytes: Buffer): void => {
      listener.output(bytes);
      if ((unpaced += bytes.length) < OUTPUT_WINDOW_BYTES) return;
      unpaced = 0;
      channel.pause();
      // Waiting for the next turn also lets other tasks be served between windows.
      void listener.hasRoom().then(() => setImmediate(() => channel.resume()));
    };
    const channel = new Channel(pipe, { data, closed: listener.outputEnded }, false);
    return { pid, drainOutput: () => channel.drain(), closeOutput: () => void channel.destroy() };
  }

  private prepare(): void {
    hideInheritedDescriptors();
    process.on("SIGCHLD", () => this.reapEnded());
    this.prepared = true;
  }

  private reapEnded(): void {
    this.reapingPostponed = false;
    for (let pid = peekEndedChild(); pid !== 0; pid = peekEndedChild()) {
      if (this.running.has(pid) && this.reap(pid)) continue;
      // Either its pid has yet to be heard of, or it is Node's to reap, as ssh is. It hides ours behind it.
      if (this.starting > 0) this.reapingPostponed = true;
      else this.pids.forEach((other) => this.reap(other));
      return;
    }
  }

  private reap(pid: number): boolean {
    const listener = this.running.get(pid);
    const ending = reap(pid);
    if (!ending) return false;
    this.running.delete(pid);
    listener?.ended(ending);
    return true;
  }
}
