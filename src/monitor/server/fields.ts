// Checked readers for what a request carries.

import { Refusal } from "./http.js";

export type Fields = Record<string, unknown>;

export function numberIn(fields: Fields, name: string): number {
  const value = fields[name];
  const number = typeof value === "string" && value !== "" ? Number(value) : value;
  if (typeof number === "number" && Number.isFinite(number)) return number;
  throw new Refusal(400, `${name} must be a number`);
}

export function integerIn(
  fields: Fields,
  name: string,
  least: number,
  most = Number.MAX_SAFE_INTEGER,
): number {
  const number = numberIn(fields, name);
  if (Number.isInteger(number) && number >= least && number <= most) return number;
  throw new Refusal(400, `${name} must be a whole number from ${least} to ${most}, not ${number}`);
}

export function textIn(fields: Fields, name: string): string {
  const value = fields[name];
  if (typeof value === "string") return value;
  throw new Refusal(400, `${name} must be text`);
}

export function textsIn(fields: Fields, name: string): string[] {
  const value = fields[name];
  if (Array.isArray(value) && value.every((item) => typeof item === "string")) return value;
  throw new Refusal(400, `${name} must be a list of texts`);
}
