// The wire would quietly turn NaN, a fraction or undefined into some other task or tag.

import { inspect } from "node:util";
import { isTask } from "../wire/tid.js";
import { PvmError } from "./error.js";

export function badArgument(name: string, expected: string, value: unknown): PvmError {
  const shown = inspect(value, { depth: 0, maxArrayLength: 5, maxStringLength: 60 });
  return new PvmError("PvmBadParam", `${name} must be ${expected}, not ${shown}`);
}

export function requireInteger(name: string, value: number, least = -0x80000000): number {
  if ((value | 0) === value && value >= least) return value;
  throw badArgument(name, least < -1 ? "a 32-bit integer" : `a 32-bit integer of at least ${least}`, value);
}

export function requireTask(name: string, tid: number): number {
  if ((tid | 0) === tid && isTask(tid)) return tid;
  throw badArgument(name, "a task's tid", tid);
}

/** A C string would end at a NUL. */
export function requireText(name: string, text: string): string {
  if (typeof text === "string" && !text.includes("\0")) return text;
  throw badArgument(name, "a string without NUL", text);
}

export function requireName(name: string, text: string): string {
  if (text === "") throw badArgument(name, "a name", text);
  return requireText(name, text);
}

export function requireKey<Value>(name: string, key: string, table: Readonly<Record<string, Value>>): Value {
  if (Object.hasOwn(table, key)) return table[key];
  throw badArgument(name, `one of ${Object.keys(table).join(", ")}`, key);
}
