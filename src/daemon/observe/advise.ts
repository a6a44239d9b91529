import { DAEMON_MAGIC } from "../../api/extensions.js";
import { TC_NOOP } from "../../api/tags.js";
import { Context } from "../../wire/protocol.js";
import type { Daemon } from "../daemon.js";
import { ints } from "../requests.js";
import type { Task } from "../task.js";

export function advise(
  { router }: Daemon,
  { tid }: Task,
  kind: number,
  fields: readonly number[] = [],
): void {
  router.tell({ tid, context: Context.control, tag: TC_NOOP }, ints(DAEMON_MAGIC, kind, ...fields));
}
