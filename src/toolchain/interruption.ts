import { constants } from "node:os";

const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;

/** Catches the signals that would end this process, so that it can clean up first. */
export class Interruption implements Disposable {
  private readonly controller = new AbortController();
  /** Aborted, with the signal's name as the reason, at the first such signal. */
  readonly signal: AbortSignal = this.controller.signal;
  private readonly listener = (name: NodeJS.Signals): void => this.controller.abort(name);

  constructor() {
    for (const name of ENDING_SIGNALS) process.on(name, this.listener);
  }

  get signalName(): NodeJS.Signals | undefined {
    return this.signal.reason as NodeJS.Signals | undefined;
  }

  /** The exit status that tells a shell of the interruption. */
  get status(): number | undefined {
    return this.signalName && 128 + constants.signals[this.signalName];
  }

  [Symbol.dispose](): void {
    for (const name of ENDING_SIGNALS) process.off(name, this.listener);
  }
}
