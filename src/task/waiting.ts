import { badArgument } from "./arguments.js";

export interface Abortable {
  /** Ends the wait, which rejects with the signal's reason. No message is lost. */
  signal?: AbortSignal;
}

export interface WaitOptions extends Abortable {
  /** Milliseconds to wait, after which the result is `undefined`. 0 only looks at what has arrived. */
  timeout?: number;
}

const LONGEST_TIMER_MS = 0x7fffffff;

export function checkWaitOptions({ signal, timeout }: WaitOptions): void {
  signal?.throwIfAborted();
  if (timeout !== undefined && !(timeout >= 0))
    throw badArgument("timeout", "0 or more milliseconds", timeout);
}

/** Calls one of the two when the wait must end, unless the function returned is called first. */
export function limitWait(
  { signal, timeout }: WaitOptions,
  onTimeout: () => void,
  onAbort: (reason: unknown) => void,
): () => void {
  let timer: NodeJS.Timeout | undefined;
  let immediate: NodeJS.Immediate | undefined;
  const countDown = (left: number): void => {
    // Two turns of the loop hold a poll of the socket, which may have the message by now.
    if (left <= 0) immediate = setImmediate(() => (immediate = setImmediate(onTimeout)));
    else timer = setTimeout(countDown, Math.min(left, LONGEST_TIMER_MS), left - LONGEST_TIMER_MS);
  };
  if (timeout !== undefined) countDown(timeout);
  const abort = (): void => onAbort(signal?.reason);
  signal?.addEventListener("abort", abort);
  return () => {
    clearTimeout(timer);
    clearImmediate(immediate);
    signal?.removeEventListener("abort", abort);
  };
}
