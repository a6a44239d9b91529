import { formatTid } from "../../wire/tid.js";
import type { TaskRow } from "../server/protocol.js";

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

const threeDigits = (value: number): number => Number(value.toPrecision(3));

export function formatDuration(milliseconds: number): string {
  if (milliseconds >= 1000) return `${threeDigits(milliseconds / 1000)} s`;
  return milliseconds >= 1 ? `${threeDigits(milliseconds)} ms` : `${threeDigits(milliseconds * 1000)} µs`;
}

/** A moment, with enough decimals to tell the ticks of an axis `width` milliseconds wide apart. */
export function formatMoment(milliseconds: number, width: number): string {
  const decimals = Math.min(9, Math.max(0, Math.ceil(-Math.log10(width / 10_000))));
  return `${(milliseconds / 1000).toFixed(decimals)} s`;
}

export function formatBytes(bytes: number): string {
  const units = ["B", "kB", "MB", "GB", "TB"];
  const power = Math.min(units.length - 1, Math.floor(Math.log10(Math.max(1, threeDigits(bytes))) / 3));
  return `${threeDigits(bytes / 1000 ** power)} ${units[power]}`;
}

export function shortName({ name }: TaskRow): string {
  return name.slice(name.lastIndexOf("/") + 1) || "task";
}

export function taskLabel(task: TaskRow): string {
  return `${shortName(task)} ${formatTid(task.tid)}`;
}
