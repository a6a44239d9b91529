import { errorText } from "../../api/errors.js";
import { formatTid, type SpawnOptions } from "../../task/index.js";
import type { Job, JobPlan } from "../jobs.js";
import { resultsOf, type Commands, type Session } from "../session.js";
import { traceMask } from "../trace-mask.js";
import { CommandError, parseInteger } from "../words.js";

export interface SpawnLine {
  file: string;
  options: SpawnOptions;
  plan: JobPlan;
}

export const spawnCommands: Commands = {
  spawn: {
    summary: "Start tasks",
    usage: `[OPTION...] PROGRAM [ARG...]
  -COUNT             that many copies
  -HOST, -ARCH       on that host, or on hosts of that (upper-case) architecture
  --host=HOST        on that host, whatever its name looks like
  -HOST:DIR, -:DIR   in that working directory
  -?                 under the debugger
  ->                 show their output here
  ->FILE, ->>FILE    write it to a file, or append it
  -@, -@FILE         trace them, to here or to a file`,
    arity: [1, Infinity],
    async run(session, words) {
      const { task, jobs, print } = session;
      const { file, options, plan } = parseSpawnLine(words);
      const job = plan.output || plan.trace ? await jobs.create(plan) : undefined;
      let tids: number[] = [];
      try {
        if (job) print(`[${job.number}]`);
        const sinks = sinksFor(session, plan, job);
        const results = await task.spawn(file, { ...options, ...sinks, detached: true }).catch(resultsOf);
        tids = results.filter((result) => result > 0);
        print(`${tids.length} successful`);
        for (const result of results) print(result > 0 ? formatTid(result) : errorText(result));
      } finally {
        if (job) jobs.start(job, tids);
      }
    },
  },
};

function sinksFor({ options, tracedEvents }: Session, plan: JobPlan, job: Job | undefined): SpawnOptions {
  const output = job?.outputSink ?? options.sink("Output");
  const trace = job && plan.trace ? job.traceSink : options.sink("Trace");
  if (trace.tid <= 0) return { output };
  const [bufferSize, option] = [options.get("PvmTraceBuffer"), options.get("PvmTraceOptions")];
  return { output, trace: { ...trace, mask: traceMask(tracedEvents), bufferSize, option } };
}

export function parseSpawnLine(words: readonly string[]): SpawnLine {
  const options: SpawnOptions = {};
  const plan: JobPlan = {};
  let next = 0;
  for (; words[next]?.startsWith("-"); next++) {
    const option = words[next].slice(1);
    if (/^\d+$/.test(option)) options.count = parseInteger(option);
    else if (option === "?") options.debug = true;
    else if (option.startsWith(">"))
      plan.output = { path: option.replace(/^>>?/, ""), append: option.startsWith(">>") };
    else if (option.startsWith("@")) plan.trace = { path: option.slice(1) };
    else Object.assign(options, parsePlace(option));
  }
  const [file, ...args] = words.slice(next);
  if (file === undefined) throw new CommandError("spawn: no program is named");
  return { file, options: { ...options, args }, plan };
}

function parsePlace(option: string): SpawnOptions {
  const [, explicitHost, place, cwd] = /^(-host=)?([^:]*)(?::(.*))?$/s.exec(option) ?? [];
  if (place === "") return { cwd };
  return !explicitHost && /^[A-Z][A-Z0-9_]*$/.test(place) ? { arch: place, cwd } : { host: place, cwd };
}
