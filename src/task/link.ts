// What pvm-ts libraries say to each other through the daemon. docs/lanes.md gives the layouts.

import { TC_NOOP } from "../api/tags.js";
import { protocolBody } from "./body.js";
import type { Endpoint } from "./endpoint.js";

/** Begins the body of the TC_NOOP. */
export const LINK_MAGIC = 0x70766d74;

/** The kinds that a TypeScript task takes part in. It ignores those of token routes, which then stay shut. */
export const Link = { offer: 1, mark: 2, queueFull: 6, queueOpen: 7 } as const;

export function sendLink(endpoint: Endpoint, tid: number, kind: number, bytes = new Uint8Array()): void {
  const body = protocolBody((packer) => packer.int(LINK_MAGIC).int(kind).bytes(bytes));
  endpoint.sendControl(tid, TC_NOOP, body);
}
