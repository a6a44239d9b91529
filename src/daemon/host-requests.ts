// Asking about hosts, adding and deleting them, and halting them all.

import { PvmBadParam, PvmHostFail, PvmNoHost, PvmOk } from "../api/errors.js";
import { requests as protocol, type AddhostReply, type AddhostRequest } from "../wire/generated/requests.js";
import { formatTid } from "../wire/tid.js";
import type { Daemon } from "./daemon.js";
import { MASTER, type Host } from "./hosts.js";
import { ifHostFails } from "./peers.js";
import { timeOfDay } from "./trace.js";

export type AddHosts = (request: AddhostRequest) => Promise<AddhostReply>;

/** The first argument of a TM_TICKLE that sets the debug mask. */
const SET_DEBUG_MASK = 6;

export function serveHosts(daemon: Daemon): AddHosts {
  const { requests, hosts, peers, settings } = daemon;
  const readClock = peers.procedure("hosts.clock", timeOfDay);
  const halt = peers.signal("hosts.halt", (tid: number) => daemon.shutdown(`halted by ${formatTid(tid)}`));
  const add = peers.procedure("hosts.add", async (lines: string[]) =>
    (await peers.requireCluster()).addHosts(lines),
  );
  const remove = peers.procedure(
    "hosts.delete",
    (names: string[]) =>
      peers.cluster?.deleteHosts(names) ?? names.map((name) => (hosts.named(name) ? PvmBadParam : PvmNoHost)),
  );

  const addHosts: AddHosts = async ({ names }) => {
    const results = await add(MASTER, names).catch(ifHostFails(PvmHostFail));
    return typeof results === "number" ? results : { hosts: results.map(asRecord) };
  };
  requests.serve(protocol.addhost, addHosts);

  requests.serve(protocol.delhost, async ({ names }) => {
    const ownNames = names.map((name) => hosts.named(name)?.name ?? name);
    return { statuses: await remove(MASTER, ownNames) };
  });

  requests.serve(protocol.config, () => {
    const all = hosts.all();
    return { hosts: all, signatureCount: new Set(all.map((host) => host.signature)).size };
  });

  requests.serve(protocol.mstat, async ({ host: name }) => {
    const host = hosts.named(name);
    if (host) await readClock(host.tid, undefined);
    return { status: host ? PvmOk : PvmNoHost };
  });

  requests.serve(protocol.hostsync, async ({ host }) => {
    if (!hosts.get(host)) return PvmNoHost;
    const [seconds, microseconds] = await readClock(host, undefined);
    return { seconds, microseconds };
  });

  requests.serve(protocol.tickle, ({ args: [action, mask = 0] }) => {
    if (action === SET_DEBUG_MASK) settings.debugMask = mask;
    return { results: [] };
  });

  requests.on(protocol.halt.tag, (caller) => halt(MASTER, caller.tid));

  return addHosts;
}

function asRecord(result: Host | number): Host {
  return typeof result === "number" ? { tid: result, name: "", arch: "", speed: 0, signature: 0 } : result;
}
