import { isIPv4 } from "node:net";
import { AddError } from "./add-error.js";
import type { Endpoint } from "./secure.js";

/** Changes whenever daemons of two releases could misunderstand each other. Stock's is 2316. */
export const DAEMON_PROTOCOL = 9001;

export const JOIN_KEY_SIZE = 16;
/** Keeps the line within the buffers of hosters written for stock. */
const MAX_ADDRESSES = 8;

/**
 * The line that a new daemon prints, in the style of stock's, so that hosters and people can carry it back.
 * Its key admits one master, once. The machine's own key then travels inside TLS, so no launcher sees that.
 */
export interface Greeting extends Endpoint {
  joinKey: Buffer;
}

export function formatGreeting({ addresses, port, joinKey }: Greeting): string {
  const listed = addresses.slice(0, MAX_ADDRESSES).join(",");
  return `ddpro<${DAEMON_PROTOCOL}> ip<${listed}> port<${port}> key<${joinKey.toString("hex")}>`;
}

/** Login scripts may print anything before the greeting, even on its line. */
export function isGreeting(line: string): boolean {
  return line.includes("ddpro<");
}

/** @throws AddError, which never quotes the line, since that holds a key. */
export function parseGreeting(line: string): Greeting {
  const field = (name: string): string => new RegExp(`${name}<([^<>]*)>`).exec(line)?.[1] ?? "";
  const protocol = Number(field("ddpro"));
  if (protocol > 0 && protocol !== DAEMON_PROTOCOL) {
    throw new AddError(
      "PvmBadVersion",
      `its daemon speaks protocol ${protocol}, not ${DAEMON_PROTOCOL}; point dx= at the same release of pvm-ts`,
    );
  }
  const addresses = field("ip").split(",").filter(Boolean);
  const port = Number(field("port"));
  const joinKey = Buffer.from(field("key"), "hex");
  const validPort = Number.isInteger(port) && port > 0 && port <= 0xffff;
  if (!protocol || !addresses.every(isIPv4) || !validPort || joinKey.length !== JOIN_KEY_SIZE) {
    throw new AddError("PvmCantStart", "the line that its daemon printed arrived damaged");
  }
  return { addresses, port, joinKey };
}
