import { join } from "node:path";
import { attach } from "../../src/monitor/attach.js";
import { pvmTs, whenTestEnds } from "../support/process.js";

export const program = (name) => join(import.meta.dirname, "programs", name);

/** Runs the first program with these steps. */
export function runSteps(flags, programs, steps) {
  return pvmTs(["run", ...flags, ...programs.map(program), "--", ...steps.split(" ")]);
}

/** Attaches to a machine. `events` grows as they come, from the call of `read` on. */
export async function watch(env, { paused = false } = {}) {
  const attachment = await attach(env);
  whenTestEnds(() => attachment[Symbol.asyncDispose]());
  const events = [];
  const read = async () => {
    for await (const batch of attachment.feed) events.push(...batch);
  };
  if (!paused) void read();
  return { attachment, events, read, of: (kind) => events.filter((event) => event.kind === kind) };
}
