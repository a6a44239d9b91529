import { PvmDontRoute, PvmTraceFull } from "../api/constants.js";
import type { Sink, Task } from "../task/index.js";

const defaults = {
  PvmRoute: PvmDontRoute,
  PvmDebugMask: 0,
  PvmAutoErr: 1,
  PvmOutputTid: 0,
  PvmOutputCode: 0,
  PvmTraceTid: 0,
  PvmTraceCode: 0,
  PvmTraceBuffer: 0,
  PvmTraceOptions: PvmTraceFull,
  PvmFragSize: 4080,
  PvmResvTids: 1,
  PvmSelfOutputTid: 0,
  PvmSelfOutputCode: 0,
  PvmSelfTraceTid: 0,
  PvmSelfTraceCode: 0,
  PvmSelfTraceBuffer: 0,
  PvmSelfTraceOptions: 0,
  PvmShowTids: 1,
  PvmOutputContext: 0,
  PvmTraceContext: 0,
  PvmSelfOutputContext: 0,
  PvmSelfTraceContext: 0,
  PvmNoReset: 0,
};

export type OptionName = keyof typeof defaults;

export const optionNames = Object.keys(defaults) as OptionName[];

/**
 * The console's own `pvm_setopt` values. It sends no messages of the user's, so only those about
 * sinks, tracing and `reset` have an effect.
 */
export class Options {
  private readonly values: Record<OptionName, number> = { ...defaults };
  private noReset: AsyncDisposable | undefined;

  constructor(private readonly task: Task) {}

  get(name: OptionName): number {
    return this.values[name];
  }

  async set(name: OptionName, value: number): Promise<void> {
    this.values[name] = value;
    if (name === "PvmNoReset") await this.setNoReset(value !== 0);
    else if (name === "PvmSelfOutputTid") await this.task.redirect({ output: this.sink("SelfOutput") });
    else if (name === "PvmSelfTraceTid") await this.task.redirect({ trace: this.sink("SelfTrace") });
  }

  sink(kind: "Output" | "Trace" | "SelfOutput" | "SelfTrace"): Sink {
    return {
      tid: this.get(`Pvm${kind}Tid`),
      context: this.get(`Pvm${kind}Context`),
      tag: this.get(`Pvm${kind}Code`),
    };
  }

  private async setNoReset(spared: boolean): Promise<void> {
    await this.noReset?.[Symbol.asyncDispose]();
    this.noReset = spared ? await this.task.register("noReset") : undefined;
  }
}
