import { TS_OUTCTX, TS_OUTTAG, TS_OUTTID, TS_TRCCTX, TS_TRCTAG, TS_TRCTID } from "../api/tags.js";
import { requests, type SinkSetting } from "../wire/generated/requests.js";
import { requireInteger } from "./arguments.js";
import type { Endpoint } from "./endpoint.js";
import type { Received } from "./message.js";

/** Where the daemon sends a task's output or trace events. With tid 0, output goes to the daemon's log. */
export interface Sink {
  readonly tid: number;
  readonly context: number;
  readonly tag: number;
}

export interface Sinks {
  readonly output: Sink;
  readonly trace: Sink;
}

export function checkSink({ tid, context, tag }: Sink): Sink {
  return {
    tid: requireInteger("a sink's tid", tid),
    context: requireInteger("a sink's context", context),
    tag: requireInteger("a sink's tag", tag),
  };
}

export function readSink(message: Received): Sink {
  const [tid, context, tag] = message.read((reader) => reader.ints(3));
  return { tid, context, tag };
}

export async function redirect(endpoint: Endpoint, { output, trace }: Partial<Sinks>): Promise<void> {
  const sinks = {
    output: checkSink(output ?? endpoint.sinks.output),
    trace: checkSink(trace ?? endpoint.sinks.trace),
  };
  const settings = [
    ...(output ? settingsOf(output, TS_OUTCTX, TS_OUTTAG, TS_OUTTID) : []),
    ...(trace ? settingsOf(trace, TS_TRCCTX, TS_TRCTAG, TS_TRCTID) : []),
  ];
  endpoint.sinks = sinks;
  await endpoint.request(requests.setopt, { settings });
}

function settingsOf({ context, tag, tid }: Sink, ...options: number[]): SinkSetting[] {
  return [context, tag, tid].map((value, index) => ({
    option: options[index],
    value: (value >>> 0).toString(16),
  }));
}
