import { errorCodes, errorName, errorTexts, type ErrorName } from "../api/errors.js";
import { WireError } from "../wire/protocol.js";

/** A failure that a C task would see as a negative result. */
export class PvmError extends Error {
  override readonly name = "PvmError";
  /** The code's name in pvm3.h, such as `"PvmNoFile"`. */
  readonly code: ErrorName;
  /** The code's value in pvm3.h, such as -7. */
  readonly errno: number;
  /** From a call on several tasks or hosts: the result for each, negative where it failed. */
  readonly results?: readonly number[];

  constructor(
    code: ErrorName,
    detail?: string,
    options: { cause?: unknown; results?: readonly number[] } = {},
  ) {
    super(`${code}: ${detail ?? errorTexts[code]}`, options);
    this.code = code;
    this.errno = errorCodes[code];
    if (options.results) this.results = options.results;
  }
}

/** The error for a negative result of `action`, which reads as in "cannot spawn worker". */
export function failure(result: number, action: string, results?: readonly number[]): PvmError {
  const code = errorName(result) ?? "PvmDSysErr";
  return new PvmError(code, `cannot ${action}: ${errorTexts[code]}`, { results });
}

export function check(result: number, action: string): number {
  if (result < 0) throw failure(result, action);
  return result;
}

/** Gives a codec's error or a failed allocation its public form, and leaves any other as it is. */
export function publicError(error: unknown): unknown {
  if (error instanceof RangeError && error.message.includes("allocation failed"))
    return new PvmError("PvmNoMem", "there is no memory for the message", { cause: error });
  return error instanceof WireError ? new PvmError(error.code, error.message) : error;
}
