import { Table } from "./table.js";

export type Doing = "computing" | "waiting" | "unknown";

const [TIME, COMPUTED, WAITED] = [0, 1, 2];

export interface Totals {
  computed: Float64Array;
  waited: Float64Array;
}

/**
 * When a task computed and waited. Each change is stored with the totals so far, so the share of any
 * stretch is a difference of two lookups, however many changes lie within it.
 */
export class Activity {
  doing: Doing = "computing";
  readonly #changes = new Table(3);

  constructor(start: number) {
    this.#changes.add(start);
  }

  get size(): number {
    return this.#changes.length;
  }

  change(at: number, doing: Doing): void {
    if (doing === this.doing) return;
    const changes = this.#changes;
    const last = changes.length - 1;
    const time = Math.max(at, changes.get(last, TIME));
    const row = changes.add(time);
    changes.set(row, COMPUTED, this.#sinceLast(last, COMPUTED, time));
    changes.set(row, WAITED, this.#sinceLast(last, WAITED, time));
    this.doing = doing;
  }

  /** The time spent in each state up to each edge of `parts` equal parts of a stretch. */
  totals(from: number, to: number, parts: number): Totals {
    const computed = new Float64Array(parts + 1);
    const waited = new Float64Array(parts + 1);
    for (let edge = 0, next = 0; edge <= parts; edge++) {
      const time = from + ((to - from) * edge) / parts;
      next = this.#changes.seek(time, next);
      computed[edge] = this.#total(next, COMPUTED, time);
      waited[edge] = this.#total(next, WAITED, time);
    }
    return { computed, waited };
  }

  forgetBefore(time: number): void {
    this.#changes.forget(this.#changes.seek(time) - 1);
  }

  /** `next` is the first change at or after `time`. */
  #total(next: number, column: number, time: number): number {
    const changes = this.#changes;
    if (next === 0) return changes.get(0, column);
    if (next === changes.length) return this.#sinceLast(next - 1, column, time);
    const before = changes.get(next - 1, column);
    return changes.get(next, column) > before ? before + time - changes.get(next - 1, TIME) : before;
  }

  #sinceLast(last: number, column: number, time: number): number {
    const grows = this.doing === (column === COMPUTED ? "computing" : "waiting");
    return this.#changes.get(last, column) + (grows ? time - this.#changes.get(last, TIME) : 0);
  }
}
