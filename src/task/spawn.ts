import * as flags from "../api/constants.js";
import { TC_SIBLINGS } from "../api/tags.js";
import { requests } from "../wire/generated/requests.js";
import { Context } from "../wire/protocol.js";
import { badArgument, requireInteger, requireName, requireText } from "./arguments.js";
import { protocolBody } from "./body.js";
import type { Endpoint } from "./endpoint.js";
import { failure } from "./error.js";
import { ANY } from "./inbox.js";
import { checkSink, type Sink } from "./sinks.js";

export interface TraceOptions {
  /** The calls to report: 35 characters, as in pvmtev.h. */
  mask?: string;
  /** Bytes of events to gather before sending them. */
  bufferSize?: number;
  /** `PvmTraceFull` (1), `PvmTraceTime` (2) or `PvmTraceCount` (3). */
  option?: number;
}

export interface SpawnOptions {
  args?: readonly string[];
  /** How many copies to start. The default is 1. */
  count?: number;
  /** The host to use; `"."` is this one. */
  host?: string;
  /** Uses the hosts of this architecture. */
  arch?: string;
  /** Uses the hosts that `host` or `arch` does not match. */
  complement?: boolean;
  cwd?: string;
  /** Added to the daemon's environment, along with the variables that `PVM_EXPORT` names. */
  env?: Readonly<Record<string, string>>;
  /** Starts the tasks under the debugger. */
  debug?: boolean;
  /** Leaves the tasks without a parent. */
  detached?: boolean;
  /** The context that the tasks start in. The default is this task's. */
  context?: number;
  /** Takes their output: see `catchOutput`. The default is where this task's goes. */
  output?: Sink;
  /** Takes the trace events of C and Fortran tasks. */
  trace?: Sink & TraceOptions;
}

export const EMPTY_TRACE_MASK = "@".repeat(35);

export async function spawn(endpoint: Endpoint, file: string, options: SpawnOptions): Promise<number[]> {
  const { args = [], count = 1, host, arch, cwd } = options;
  if (host !== undefined && arch !== undefined) throw badArgument("arch", "absent when host is given", arch);
  const reply = await endpoint.request(requests.spawn, {
    file: requireName("file", file),
    flags: flagsOf(options) | Number(endpoint.env.PVMTASK),
    where: requireText("host, arch and cwd", (host ?? arch ?? "") + (cwd ? `:${cwd}` : "")),
    count: requireInteger("count", count, 1),
    args: args.map((arg) => requireText("an argument", arg)),
    output: checkSink(options.output ?? endpoint.sinks.output),
    trace: checkSink(options.trace ?? endpoint.sinks.trace),
    env: environmentOf(endpoint, options),
  });
  if (typeof reply === "number") throw failure(reply, `spawn ${file}`);

  const tids = reply.results.filter((result) => result > 0);
  const errors = reply.results.filter((result) => result <= 0);
  const siblings = protocolBody((packer) => packer.int(tids.length).ints(tids));
  for (const tid of tids) endpoint.sendControl(tid, TC_SIBLINGS, siblings);
  if (errors.length === 0) return tids;
  const which = tids.length > 0 ? `${errors.length} of ${count} copies of ${file}` : file;
  throw failure(errors[0], `spawn ${which}`, [...tids, ...errors]);
}

export async function siblings(endpoint: Endpoint): Promise<number[]> {
  if (endpoint.parent === 0) return [endpoint.tid];
  const message = await endpoint.receive({ from: ANY, tag: TC_SIBLINGS, context: Context.control });
  return message.read((reader) => reader.list(() => reader.int()));
}

function flagsOf({ host, arch, complement, debug, detached, trace }: SpawnOptions): number {
  return (
    (host === undefined ? 0 : flags.PvmTaskHost) |
    (arch === undefined ? 0 : flags.PvmTaskArch) |
    (complement ? flags.PvmHostCompl : 0) |
    (debug ? flags.PvmTaskDebug : 0) |
    (detached ? flags.PvmNoSpawnParent : 0) |
    (trace ? flags.PvmTaskTrace : 0)
  );
}

function environmentOf({ env, context }: Endpoint, options: SpawnOptions): string[] {
  const exported = env.PVM_EXPORT ? ["PVM_EXPORT", ...env.PVM_EXPORT.split(":")] : [];
  const { trace } = options;
  const variables = {
    ...Object.fromEntries(exported.map((name) => [name, env[name]])),
    ...options.env,
    PVMTMASK: trace?.mask ?? env.PVMTMASK ?? EMPTY_TRACE_MASK,
    PVMTRCBUF: trace?.bufferSize ?? env.PVMTRCBUF ?? 0,
    PVMTRCOPT: trace ? (trace.option ?? flags.PvmTraceFull) : (env.PVMTRCOPT ?? 0),
    PVMCTX: `0x${requireInteger("context", options.context ?? context, 0).toString(16)}`,
  };
  return Object.entries(variables)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => requireText("an environment variable", `${name}=${value}`));
}
