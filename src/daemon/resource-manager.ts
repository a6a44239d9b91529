// Tasks send their spawns and queries to a registered resource manager, which acts through these requests.

import { PvmDenied } from "../api/errors.js";
import { SM_ADD, SM_ADDACK, SM_EXEC, SM_EXECACK, SM_HANDOFF, SM_HOSTX, SM_TASKX } from "../api/tags.js";
import { requests as protocol } from "../wire/generated/requests.js";
import type { Packer } from "../wire/packer.js";
import { Context } from "../wire/protocol.js";
import { daemonOf, hostOf, isTask } from "../wire/tid.js";
import type { Daemon } from "./daemon.js";
import type { AddHosts } from "./host-requests.js";
import { MASTER } from "./hosts.js";
import { counted, ints } from "./requests.js";
import { checkCount, launchOn, readProgram } from "./spawn.js";

export function serveResourceManager(daemon: Daemon, addHosts: AddHosts): void {
  const { requests, roles, hosts, router, events } = daemon;
  const tell = (tid: number, tag: number, body: Packer | Buffer, waitId = 0): void =>
    router.tell({ tid, context: Context.base, tag }, body, waitId);

  requests.serve(protocol.sched, async (_, caller) => ({
    previous: await roles.setManager(caller.tid),
    master: hosts.get(MASTER) ?? hosts.self,
  }));

  requests.on(SM_HANDOFF, async (caller, body) => {
    const successor = body.int();
    if (caller.tid === roles.manager) await roles.setManager(isTask(successor) ? successor : 0);
  });

  requests.on(SM_EXEC, async (caller, body, { destination, waitId }) => {
    const head = { parent: body.int(), file: body.string(), flags: body.int(), count: body.int() };
    const program = readProgram(body);
    // Managers written for PVM 3.3 stop short of these.
    const [firstIndex, total] = body.remaining >= 8 ? body.ints(2) : [0, head.count];
    const launch = { ...head, ...program, firstIndex, total, directory: "", managed: true };
    const refusal = caller.tid === roles.manager ? checkCount(head.count) : PvmDenied;
    const results = refusal
      ? [refusal]
      : await launchOn(daemon, hostOf(destination) || hosts.self.tid, launch);
    tell(caller.tid, SM_EXECACK, counted(results), waitId);
  });

  requests.on(SM_ADD, async (caller, body, { waitId }) => {
    const reply =
      caller.tid === roles.manager
        ? await addHosts(protocol.addhost.decodeRequest(body))
        : protocol.addhost.encodeReply(PvmDenied);
    tell(caller.tid, SM_ADDACK, reply, waitId);
  });

  events.on("taskJoined", ({ tid }) => tell(roles.manager, SM_EXECACK, counted([tid])));
  events.on("taskEnded", ({ tid, ending }) =>
    tell(roles.manager, SM_TASKX, ints(tid, ending.status, ...ending.times)),
  );
  events.on("hostLost", (host) => {
    if (hosts.isLocal(roles.manager)) tell(roles.manager, SM_HOSTX, ints(daemonOf(host.tid)));
  });
}
