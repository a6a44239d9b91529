// The ways in which a task leaves the machine.

import { requests } from "../wire/generated/requests.js";
import type { Endpoint } from "./endpoint.js";
import { PvmError } from "./error.js";

const enrolled = new Set<Endpoint>();

export async function exit(endpoint: Endpoint): Promise<void> {
  // The daemon stops collecting the output of a task that has left.
  await Promise.all([process.stdout, process.stderr].map(drained));
  endpoint.recorder?.flush();
  // Its reply shows that it has read all that was sent. If it has gone, so has the task.
  await endpoint.request(requests.exit, {}).catch(() => {});
  endpoint.close(taskHasLeft());
}

export function taskHasLeft(): PvmError {
  return new PvmError("PvmSysErr", "this task has left the machine");
}

function drained(stream: NodeJS.WriteStream): Promise<unknown> | undefined {
  return stream.writableLength > 0 ? new Promise((resolve) => stream.write("", resolve)) : undefined;
}

/** Stock's daemon drops the last messages of a process that ends without saying so. */
export function exitWithProcess(endpoint: Endpoint): void {
  if (enrolled.size === 0) process.on("beforeExit", exitAll);
  enrolled.add(endpoint);
  endpoint.closeListeners.add(() => {
    enrolled.delete(endpoint);
    if (enrolled.size === 0) process.off("beforeExit", exitAll);
  });
}

function exitAll(): void {
  for (const endpoint of enrolled) void exit(endpoint);
}

const SIGNAL_GRACE_MS = 1000;

export async function halt(endpoint: Endpoint): Promise<void> {
  endpoint.requireOpen();
  // The daemon sends SIGTERM to every task, this one too, at about the time that it closes the socket.
  const survive = (): void => {};
  process.on("SIGTERM", survive);
  endpoint.tell(requests.halt.tag, requests.halt.encodeRequest({}));
  endpoint.hold();
  await endpoint.closed;
  setTimeout(() => process.off("SIGTERM", survive), SIGNAL_GRACE_MS).unref();
}
