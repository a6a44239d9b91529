// Asking about hosts, adding and deleting them, and halting them all.

import { PvmBadParam, PvmHostFail, PvmNoHost, PvmOk } from "../api/errors.js";
import { requests as protocol, type AddhostRequest } from "../wire/generated/requests.js";
import { Packer } from "../wire/packer.js";
import { formatTid } from "../wire/tid.js";
import { timeOfDay } from "./clock.js";
import type { Daemon } from "./daemon.js";
import { MASTER, type Host } from "./hosts.js";
import { type AddFailure, ifHostFails } from "./peers.js";

/** Gives the body of the reply. */
export type AddHosts = (request: AddhostRequest) => Promise<Buffer>;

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
    if (typeof results === "number") return protocol.addhost.encodeReply(results);
    // Stock's library stops reading before the reasons.
    const reasons = new Packer();
    for (const result of results) reasons.string("code" in result ? result.reason : "");
    return Buffer.concat([protocol.addhost.encodeReply({ hosts: results.map(asRecord) }), reasons.finish()]);
  };
  requests.on(protocol.addhost.tag, (_, body) => addHosts(protocol.addhost.decodeRequest(body)));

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

function asRecord(result: Host | AddFailure): Host {
  return "code" in result ? { tid: result.code, name: "", arch: "", speed: 0, signature: 0 } : result;
}
