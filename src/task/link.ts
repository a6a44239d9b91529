// What pvm-ts libraries say to each other through the daemon. docs/lanes.md gives the layouts.

import { Link, LINK_MAGIC } from "../api/extensions.js";
import { TC_NOOP } from "../api/tags.js";
import { protocolBody } from "./body.js";
import type { Endpoint } from "./endpoint.js";

export { Link, LINK_MAGIC };

export function sendLink(endpoint: Endpoint, tid: number, kind: number, bytes = new Uint8Array()): void {
  const body = protocolBody((packer) => packer.int(LINK_MAGIC).int(kind).bytes(bytes));
  endpoint.sendControl(tid, TC_NOOP, body);
}
