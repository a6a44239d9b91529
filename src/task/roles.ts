import { PVMHOSTERCLASS, PVMNORESETCLASS, PVMRMCLASS, PVMTASKERCLASS } from "../api/constants.js";
import { SM_HANDOFF } from "../api/tags.js";
import { requests } from "../wire/generated/requests.js";
import { LOCAL_DAEMON } from "../wire/tid.js";
import { requireKey } from "./arguments.js";
import { bodyOf } from "./body.js";
import type { Endpoint } from "./endpoint.js";
import { check } from "./error.js";
import { Mailbox } from "./mailbox.js";

/** `"noReset"` spares the task from the console's `reset`. The others take a job over from the daemon. */
export type Role = "noReset" | "tasker" | "hoster" | "resourceManager";

interface RoleProtocol {
  /** Where the holders are listed. */
  readonly mailboxClass: string;
  /** Takes (1) or gives up (0) the role, and returns the daemon's answer. */
  set(endpoint: Endpoint, on: number): Promise<number>;
}

const roles: Record<Role, RoleProtocol> = {
  noReset: { mailboxClass: PVMNORESETCLASS, set: async () => 0 },
  tasker: {
    mailboxClass: PVMTASKERCLASS,
    set: async (endpoint, on) => (await endpoint.request(requests.tasker, { on })).status,
  },
  hoster: {
    mailboxClass: PVMHOSTERCLASS,
    set: async (endpoint, on) => (await endpoint.request(requests.hoster, { on })).status,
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

export async function register(endpoint: Endpoint, role: Role): Promise<AsyncDisposable> {
  const { mailboxClass, set } = requireKey("role", role, roles);
  const mailbox = new Mailbox(endpoint);
  check(await set(endpoint, 1), `register as ${role}`);
  const index = await mailbox.put(mailboxClass, Int32Array.of(endpoint.tid), { multiple: true });
  return {
    async [Symbol.asyncDispose]() {
      if (endpoint.isOpen && (await mailbox.delete(mailboxClass, index))) await set(endpoint, 0);
    },
  };
}
