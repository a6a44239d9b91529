import {
  PVMHOSTERCLASS,
  PVMNORESETCLASS,
  PVMRMCLASS,
  PVMTASKERCLASS,
  PVMTRACERCLASS,
  PvmTraceFull,
} from "../api/constants.js";
import { SM_HANDOFF, TM_TRACER } from "../api/tags.js";
import { requests } from "../wire/generated/requests.js";
import { LOCAL_DAEMON } from "../wire/tid.js";
import { requireInteger, requireKey } from "./arguments.js";
import { bodyOf, type Item } from "./body.js";
import type { Endpoint } from "./endpoint.js";
import { check } from "./error.js";
import { Mailbox } from "./mailbox.js";
import { EMPTY_TRACE_MASK, type TraceOptions } from "./spawn.js";

/** `"noReset"` spares the task from the console's `reset`. The others take a job over from the daemon. */
export type Role = "noReset" | "tasker" | "hoster" | "resourceManager";

/** How a tracer receives the events and output of the tasks that have no sink of their own. */
export interface TracerOptions extends TraceOptions {
  traceTag: number;
  outputTag: number;
  context?: number;
}

interface RoleProtocol {
  /** Where the holders are listed. */
  readonly mailboxClass: string;
  /** Takes (1) or gives up (0) the role, and returns the daemon's answer. */
  set(endpoint: Endpoint, on: number, settings: Item[]): Promise<number>;
}

const roles: Record<Role | "tracer", RoleProtocol> = {
  noReset: { mailboxClass: PVMNORESETCLASS, set: async () => 0 },
  tasker: {
    mailboxClass: PVMTASKERCLASS,
    set: async (endpoint, on) => (await endpoint.request(requests.tasker, { on })).status,
  },
  hoster: {
    mailboxClass: PVMHOSTERCLASS,
    set: async (endpoint, on) => (await endpoint.request(requests.hoster, { on })).status,
  },
  tracer: {
    mailboxClass: PVMTRACERCLASS,
    async set(endpoint, on, settings) {
      const [request] = bodyOf([Int32Array.of(on), ...settings]).fragments();
      return (await endpoint.ask(TM_TRACER, request)).unpack(Int32Array, 1)[0];
    },
  },
  resourceManager: {
    mailboxClass: PVMRMCLASS,
    async set(endpoint, on) {
      const nobody = bodyOf(Int32Array.of(0));
      const reply = await (on
        ? endpoint.request(requests.sched, {})
        : endpoint.send(LOCAL_DAEMON, { tag: SM_HANDOFF, context: 0, body: nobody }));
      return typeof reply === "number" ? reply : 0;
    },
  },
};

export async function register(
  endpoint: Endpoint,
  role: Role | "tracer",
  options?: TracerOptions,
): Promise<AsyncDisposable> {
  const { mailboxClass, set } = requireKey("role", role, roles);
  const settings = role === "tracer" ? tracerSettings({ context: endpoint.context, ...options }) : [];
  const mailbox = new Mailbox(endpoint);
  check(await set(endpoint, 1, settings), `register as ${role}`);
  const index = await mailbox.put(mailboxClass, [Int32Array.of(endpoint.tid), ...settings], {
    multiple: true,
  });
  return {
    async [Symbol.asyncDispose]() {
      if (endpoint.isOpen && (await mailbox.delete(mailboxClass, index))) await set(endpoint, 0, []);
    },
  };
}

function tracerSettings(options: Partial<TracerOptions>): Item[] {
  const { mask = EMPTY_TRACE_MASK, bufferSize = 0, option = PvmTraceFull } = options;
  const sinks = (["context", "traceTag", "context", "outputTag"] as const).map((name) =>
    requireInteger(name, options[name] ?? NaN, 0),
  );
  return [Int32Array.from(sinks), mask, Int32Array.of(bufferSize, option)];
}
