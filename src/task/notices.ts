import { PvmHostAdd, PvmHostDelete, PvmNotifyCancel, PvmTaskExit } from "../api/constants.js";
import { TM_NOTIFY } from "../api/tags.js";
import { Packer } from "../wire/packer.js";
import { requireInteger, requireKey, requireTask } from "./arguments.js";
import type { Endpoint } from "./endpoint.js";
import { limitWait, type Abortable } from "./waiting.js";

/**
 * Asks for a message with `tag` at each event. That of `taskExit` or `hostDelete` holds one int, the tid;
 * that of `hostAdd` holds a count and that many tids.
 */
export type NoticeRequest = {
  tag: number;
  context?: number;
  /** Withdraws the same request made earlier. As in C, its `taskExit` and `hostDelete` notices come at once. */
  cancel?: boolean;
} & (
  | { event: "taskExit" | "hostDelete"; tids: readonly number[] }
  | { event: "hostAdd"; /** The most notices wanted. */ count?: number }
);

const events = { taskExit: PvmTaskExit, hostDelete: PvmHostDelete, hostAdd: PvmHostAdd };
const UNLIMITED = -1;

export function notify(endpoint: Endpoint, request: NoticeRequest): void {
  const body = new Packer()
    .int(requireKey("event", request.event, events) | (request.cancel ? PvmNotifyCancel : 0))
    .int(requireInteger("context", request.context ?? endpoint.context, 0))
    .int(requireInteger("tag", request.tag, 0));
  if (request.event === "hostAdd") body.int(requireInteger("count", request.count ?? UNLIMITED, UNLIMITED));
  else body.int(request.tids.length).ints(request.tids.map((tid) => requireInteger("a tid", tid)));
  endpoint.tell(TM_NOTIFY, body.finish());
}

export function exited(endpoint: Endpoint, tid: number, { signal }: Abortable): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    endpoint.requireOpen();
    const fail = (reason: unknown): void => end(() => reject(reason));
    const cleanUps = [
      endpoint.exits.watch(requireTask("tid", tid), () => end(resolve)),
      limitWait({ signal }, () => {}, fail),
      endpoint.hold({ awaited: { what: "exit", from: tid }, timed: signal !== undefined }),
      () => endpoint.closeListeners.delete(fail),
    ];
    endpoint.closeListeners.add(fail);
    function end(settle: () => void): void {
      for (const cleanUp of cleanUps) cleanUp();
      settle();
    }
  });
}
