import { MAX_ROWS, type Span } from "../server/protocol.js";

const NARROWEST_MS = 0.002;

const clamp = (value: number, low: number, high: number): number => Math.max(low, Math.min(high, value));

/** The stretch of time and the rows that the diagram shows. */
export class Viewport implements Span {
  from = 0;
  to = 1;
  /** How it moves as the run goes on: it grows with it, keeps to its end, or stays. */
  motion: "whole" | "follow" | "still" = "whole";
  #span: Span = { from: 0, to: 1 };
  #tasks = 0;
  /** Fractions are kept, so that small movements add up. */
  #top = 0;
  #height = Infinity;

  constructor(private readonly changed: () => void) {}

  get width(): number {
    return this.to - this.from;
  }

  get rowCount(): number {
    return Math.round(Math.min(this.#height, this.#tasks, MAX_ROWS));
  }

  get firstRow(): number {
    return Math.round(clamp(this.#top, 0, this.#tasks - this.rowCount));
  }

  setExtent(span: Span, tasks: number): void {
    this.#span = { from: span.from, to: Math.max(span.to, span.from + NARROWEST_MS) };
    this.#tasks = tasks;
    if (this.motion === "whole") this.#place(span.from, Infinity);
    else this.#place(this.motion === "follow" ? Infinity : this.from, this.width);
  }

  show({ from, to }: Span): void {
    this.motion = to - from >= this.#span.to - this.#span.from ? "whole" : "still";
    this.#place(from, to - from);
  }

  showAll(): void {
    this.#top = 0;
    this.#height = Infinity;
    this.show(this.#span);
  }

  toggleFollowing(): void {
    this.motion = this.motion === "follow" ? "still" : "follow";
    this.setExtent(this.#span, this.#tasks);
  }

  /** `anchor` is the fraction of the way across that stays in place. */
  zoom(factor: number, anchor = 0.5): void {
    const width = Math.max(NARROWEST_MS, this.width * factor);
    const from = this.from + anchor * (this.width - width);
    if (this.motion === "follow") this.#place(Infinity, width);
    else this.show({ from, to: from + width });
  }

  zoomRows(factor: number, anchor = 0.5): void {
    const most = Math.min(this.#tasks, MAX_ROWS);
    const before = Math.min(this.#height, most);
    const after = Math.max(2, before * factor);
    this.#height = after >= most ? Infinity : after;
    this.#top = this.firstRow + anchor * (before - Math.min(after, most));
    this.changed();
  }

  /** Moves by fractions of the width and the height. */
  move(across: number, down: number): void {
    this.#top = clamp(this.#top + down * this.rowCount, 0, this.#tasks - this.rowCount);
    if (across !== 0 && this.motion === "follow") this.motion = "still";
    this.#place(this.from + across * this.width, this.width);
  }

  #place(from: number, wanted: number): void {
    const width = clamp(wanted, NARROWEST_MS, this.#span.to - this.#span.from);
    this.from = clamp(from, this.#span.from, this.#span.to - width);
    this.to = this.from + width;
    this.changed();
  }
}
