import { OUTPUT_LINES, type OutputLine, type State } from "./protocol.js";

const LONGEST_LINE = 2000;

/** The latest lines that tasks wrote, numbered from the first. */
export class OutputLog {
  #lines: OutputLine[] = [];
  #count = 0;
  readonly #unfinished = new Map<number, string>();

  write(tid: number, text: string): void {
    const lines = ((this.#unfinished.get(tid) ?? "") + text).split(/\r?\n/);
    const rest = lines.pop();
    for (const line of lines) this.#add(tid, line);
    if (rest) this.#unfinished.set(tid, rest.slice(0, LONGEST_LINE + 1));
    else this.#unfinished.delete(tid);
  }

  /** Ends the task's last line, if it did not. */
  finish(tid: number): void {
    if (this.#unfinished.has(tid)) this.write(tid, "\n");
  }

  since(firstLine: number): State["output"] {
    const wanted = Math.min(OUTPUT_LINES, this.#count - firstLine);
    return { lines: wanted > 0 ? this.#lines.slice(-wanted) : [], next: this.#count };
  }

  #add(tid: number, line: string): void {
    this.#lines.push({ tid, text: line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line });
    this.#count++;
    if (this.#lines.length >= 2 * OUTPUT_LINES) this.#lines = this.#lines.slice(-OUTPUT_LINES);
  }
}
