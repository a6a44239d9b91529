import { DEFAULT_MAX_MESSAGE, DEFAULT_MAX_QUEUED } from "../api/extensions.js";
import { formatTid } from "../wire/tid.js";
import { badArgument } from "./arguments.js";
import type { Environment } from "./enrolment.js";
import { PvmError } from "./error.js";

/** In bytes. */
export interface Limits {
  readonly maxMessage: number;
  readonly maxQueued: number;
  /** Shared memory for lanes; 0 turns them off. */
  readonly maxShared: number;
}

const DEFAULT_MAX_SHARED = 2 ** 40;

export function readLimits(env: Environment): Limits {
  const read = (name: string, fallback: number): number => {
    const text = env[name]?.trim();
    if (text && !/^\d{1,15}$/.test(text)) throw badArgument(name, "a number of bytes", text);
    return text ? Number(text) : fallback;
  };
  return {
    maxMessage: Math.min(read("PVM_MAX_MESSAGE", DEFAULT_MAX_MESSAGE), DEFAULT_MAX_MESSAGE),
    maxQueued: read("PVM_MAX_QUEUED", DEFAULT_MAX_QUEUED),
    maxShared: read("PVM_MAX_SHARED", DEFAULT_MAX_SHARED),
  };
}

export function receiverFull(tid: number): PvmError {
  return new PvmError(
    "PvmOutOfRes",
    `more than PVM_MAX_QUEUED bytes are waiting for ${formatTid(tid)} to receive them`,
  );
}
