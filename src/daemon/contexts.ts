import { PvmNotFound, PvmOk, PvmOutOfRes } from "../api/errors.js";
import { SYSCTX_LAST } from "../api/tags.js";
import { requests as protocol } from "../wire/generated/requests.js";
import { localNumberOf } from "../wire/tid.js";
import type { Daemon } from "./daemon.js";
import type { Task } from "./task.js";

const SERIALS = localNumberOf(SYSCTX_LAST) - 1;

/** A context is this host's TID plus a serial, so no other daemon need be asked. */
export function serveContexts({ requests, hosts, events }: Daemon): void {
  const inUse = new Set<number>();
  const owned = new Map<Task, Set<number>>();
  let serial = 0;

  function allocate(owner: Task): number {
    if (inUse.size === SERIALS) return PvmOutOfRes;
    do serial = (serial % SERIALS) + 1;
    while (inUse.has(hosts.self.tid | serial));
    const context = hosts.self.tid | serial;
    inUse.add(context);
    owned.set(owner, (owned.get(owner) ?? new Set<number>()).add(context));
    return context;
  }

  function free(owner: Task, context: number): number {
    return owned.get(owner)?.delete(context) && inUse.delete(context) ? PvmOk : PvmNotFound;
  }

  requests.serve(protocol.context, ({ context }, caller) => ({
    result: context === 0 ? allocate(caller) : free(caller, context),
  }));

  events.on("taskEnded", (task) => {
    for (const context of owned.get(task) ?? []) inUse.delete(context);
    owned.delete(task);
  });
}
