// Asking about hosts, adding and deleting them, and halting them all.

import { PvmBadParam, PvmHostFail, PvmNoHost, PvmOk } from "../api/errors.js";
import { TM_ADDHOST, TM_CONFIG, TM_DELHOST, TM_HALT, TM_HOSTSYNC, TM_MSTAT, TM_TICKLE } from "../api/tags.js";
import type { Packer } from "../wire/packer.js";
import { formatTid } from "../wire/tid.js";
import type { Unpacker } from "../wire/unpacker.js";
import type { Daemon } from "./daemon.js";
import { MASTER, packHost, type Host } from "./hosts.js";
import { ifHostFails } from "./peers.js";
import { counted, ints } from "./requests.js";
import { timeOfDay } from "./trace.js";

/** Answers the body of a TM_ADDHOST. */
export type AddHosts = (body: Unpacker) => Promise<Packer>;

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

  const addHosts: AddHosts = async (body) => {
    const lines = body.list(() => body.string());
    const results = await add(MASTER, lines).catch(ifHostFails(PvmHostFail));
    if (typeof results === "number") return ints(results);
    const reply = ints(results.length, 0);
    for (const result of results) packHost(reply, typeof result === "number" ? failedHost(result) : result);
    return reply;
  };
  requests.on(TM_ADDHOST, (_, body) => addHosts(body));

  requests.on(TM_DELHOST, async (_, body) => {
    const names = body.list(() => body.string()).map((name) => hosts.named(name)?.name ?? name);
    return counted(await remove(MASTER, names));
  });

  requests.on(TM_CONFIG, () => {
    const all = hosts.all();
    return all.reduce(packHost, ints(all.length, new Set(all.map((host) => host.signature)).size));
  });

  requests.on(TM_MSTAT, async (_, body) => {
    const host = hosts.named(body.string());
    if (host) await readClock(host.tid, undefined);
    return ints(host ? PvmOk : PvmNoHost);
  });

  requests.on(TM_HOSTSYNC, async (_, body) => {
    const host = hosts.get(body.int());
    return host ? ints(PvmOk, ...(await readClock(host.tid, undefined))) : ints(PvmNoHost);
  });

  requests.on(TM_HALT, (caller) => halt(MASTER, caller.tid));

  requests.on(TM_TICKLE, (_, body) => {
    const [action, mask = 0] = body.list(() => body.int());
    if (action === SET_DEBUG_MASK) settings.debugMask = mask;
    return counted([]);
  });

  return addHosts;
}

function failedHost(code: number): Host {
  return { tid: code, name: "", arch: "", speed: 0, signature: 0 };
}
