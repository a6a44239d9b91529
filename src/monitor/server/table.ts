/** Rows of numbers in one typed array, in order of their first column, which is a time. */
export class Table {
  length = 0;
  /** How many rows have been forgotten. Added to a row's index, it gives a number that lasts. */
  forgotten = 0;
  #cells: Float64Array;

  constructor(private readonly width: number) {
    this.#cells = new Float64Array(8 * width);
  }

  get(row: number, column: number): number {
    return this.#cells[row * this.width + column];
  }

  set(row: number, column: number, value: number): void {
    this.#cells[row * this.width + column] = value;
  }

  /** Returns the new row's index. */
  add(time: number): number {
    if (this.length * this.width === this.#cells.length) this.#keep(0);
    this.set(this.length, 0, time);
    return this.length++;
  }

  /** The first row at or after a time, or `length`. The search starts at row `low`. */
  seek(time: number, low = 0): number {
    // Callers step through time, so the row is usually near.
    let high = low;
    for (let step = 1; high < this.length && this.get(high, 0) < time; step *= 2) {
      low = high + 1;
      high = Math.min(this.length, high + step);
    }
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.get(middle, 0) < time) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  forget(rows: number): void {
    if (rows <= 0) return;
    this.#keep(rows);
    this.forgotten += rows;
  }

  /** Moves the rows from `first` on to an array with room for more. */
  #keep(first: number): void {
    const kept = this.#cells.subarray(first * this.width, this.length * this.width);
    this.length -= first;
    this.#cells = new Float64Array(Math.ceil(this.length * 1.5 + 8) * this.width);
    this.#cells.set(kept);
  }
}
