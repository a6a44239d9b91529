// The master's side of joining one new daemon to the machine. slave.ts has the other side.

import { AddError } from "./add-error.js";
import { isLoopback, resolveName } from "./addresses.js";
import { controlOf, type Join, JOIN_IDENTITY, sendControl } from "./control.js";
import { FrameKind } from "./frames.js";
import { parseGreeting } from "./greeting.js";
import { Inbox } from "./inbox.js";
import type { Launch } from "./launch.js";
import { Link } from "./link.js";
import type { SharedPrograms } from "./programs.js";
import type { Recruit } from "./roster.js";
import { dial } from "./secure.js";
import type { Candidate } from "./starter.js";

const DEFAULT_SPEED = 1000;
const DIAL_TIMEOUT_MS = 10_000;

/** What every new host is told. */
export interface Terms extends Pick<Join, "key" | "timeoutMs" | "environment" | "master" | "frontEnd"> {
  programs: SharedPrograms | undefined;
  /** The address to call from, if `-n` named one. */
  localAddress: string | undefined;
}

export interface Joined extends Recruit {
  /** The master's address on the way to this host. */
  masterAddress: string;
}

/** @throws AddError */
export async function recruit(host: Candidate, launch: Launch, terms: Terms): Promise<Joined> {
  const { number, name, options, overloaded } = host;
  const { programs, localAddress, ...shared } = terms;
  const target = options.address ?? name;
  const [line, named] = await Promise.all([
    launch.greeting.catch(async (error: AddError) => {
      if (error.code !== "PvmCantStart" || (await resolveName(target)).length > 0) throw error;
      throw new AddError("PvmNoHost", `the name ${target} has no address, and ${error.message}`);
    }),
    resolveName(target),
  ]);
  const { addresses: reported, port, joinKey } = parseGreeting(line);
  // Loopback is no use to third hosts, so it comes last.
  const addresses = [...new Set([...named.filter((a) => !isLoopback(a)), ...reported, ...named])];
  const socket = await dial(
    { addresses, port },
    { identity: JOIN_IDENTITY, key: joinKey },
    { timeoutMs: DIAL_TIMEOUT_MS, localAddress },
  ).catch((error: Error) => {
    throw new AddError("PvmCantStart", `its daemon started, but cannot be reached: ${error.message}`);
  });
  const { remoteAddress: address = "", localAddress: masterAddress = "" } = socket;

  const inbox = new Inbox();
  const link = new Link(socket, terms.timeoutMs, inbox);
  const run = programs?.plan;
  sendControl(link, { type: "join", ...shared, number, name, options, overloaded, address, run });
  for (;;) {
    const answer = controlOf(await inbox.next());
    if (answer.type === "want") {
      for (const wanted of answer.names)
        link.send({ kind: FrameKind.file, epoch: 0, host: 0 }, [
          programs?.contents.get(wanted) ?? Buffer.of(),
        ]);
    } else if (answer.type === "refused") {
      link.destroy();
      throw new AddError(answer.code, `its daemon refused to start: ${answer.reason}`);
    } else if (answer.type === "ready") {
      const { arch, signature } = answer;
      const endpoint = { addresses: [...new Set([address, ...reported])], port };
      const member = { number, name, arch, signature, speed: options.speed ?? DEFAULT_SPEED, endpoint };
      return { member, link, inbox, stop: launch.stop, masterAddress };
    }
  }
}
