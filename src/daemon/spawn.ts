import { PvmBadParam, PvmHostFail, PvmNoHost, PvmOutOfRes } from "../api/errors.js";
import { TM_SPAWN } from "../api/tags.js";
import { unpackSink } from "../wire/generated/records.js";
import { MAX_LOCAL_NUMBER } from "../wire/tid.js";
import type { Unpacker } from "../wire/unpacker.js";
import { readByteStrings } from "./byte-strings.js";
import type { Daemon } from "./daemon.js";
import type { Host } from "./hosts.js";
import type { Launch } from "./launcher.js";
import { ifHostFails } from "./peers.js";
import { eligibleHosts, Rotation } from "./placement.js";
import { counted } from "./requests.js";

export function serveSpawn(daemon: Daemon): void {
  const rotation = new Rotation();

  // The generated codec would read arguments as UTF-8, which old programs' need not be.
  daemon.requests.on(TM_SPAWN, async (caller, body) => {
    const [file, flags, where, total] = [body.string(), body.int(), body.string(), body.int()];
    const [place, ...rest] = where.split(":");
    const common = { parent: caller.tid, file, flags, directory: rest.join(":"), total, managed: false };
    const program = { ...common, ...readProgram(body) };
    const refusal = checkCount(total);
    if (refusal) return counted([refusal]);

    const results = new Array<number>(total).fill(PvmNoHost);
    const hosts = eligibleHosts(daemon, flags, place);
    const shares = new Map<Host, number[]>();
    for (let index = 0; index < total && hosts.length > 0; index++) {
      const host = rotation.next(hosts);
      if (!shares.get(host)?.push(index)) shares.set(host, [index]);
    }
    let assigned = 0;
    const launches = [...shares].map(async ([host, indices]) => {
      const share = { ...program, count: indices.length, firstIndex: assigned };
      assigned += indices.length;
      const tids = await launchOn(daemon, host.tid, share);
      indices.forEach((index, position) => (results[index] = tids[position]));
    });
    await Promise.all(launches);
    return counted(results);
  });
}

/** The fields that TM_SPAWN and SM_EXEC share. */
export function readProgram(body: Unpacker): Pick<Launch, "args" | "output" | "trace" | "environment"> {
  return {
    args: readByteStrings(body),
    output: unpackSink(body),
    trace: unpackSink(body),
    environment: readByteStrings(body),
  };
}

/** An error if so many tasks cannot be asked for, or else 0. */
export function checkCount(count: number): number {
  if (count < 1) return PvmBadParam;
  return count > MAX_LOCAL_NUMBER ? PvmOutOfRes : 0;
}

export function launchOn({ launcher }: Daemon, host: number, launch: Launch): Promise<number[]> {
  return launcher.launch(host, launch).catch(ifHostFails(new Array<number>(launch.count).fill(PvmHostFail)));
}
