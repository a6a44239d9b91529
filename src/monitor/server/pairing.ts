import type { Track } from "./track.js";

/** Ends whose other end never comes are given up after at least this many newer ones. */
const PATIENCE = 250_000;

type End = { sender: Track; message: number } | { received: number };

/** Joins the two ends of each message, which may be seen in either order. */
export class Pairing {
  #recent = new Map<number, End>();
  #older = new Map<number, End>();

  add(id: number, end: End): void {
    if (id === 0) return;
    const other = this.#recent.get(id) ?? this.#older.get(id);
    if (!other) {
      if (this.#recent.size >= PATIENCE) [this.#older, this.#recent] = [this.#recent, new Map()];
      this.#recent.set(id, end);
      return;
    }
    if (!this.#recent.delete(id)) this.#older.delete(id);
    if ("sender" in end && "received" in other) end.sender.arrived(end.message, other.received);
    if ("sender" in other && "received" in end) other.sender.arrived(other.message, end.received);
  }
}
