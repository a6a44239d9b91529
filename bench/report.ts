export interface Row {
  name: string;
  unit: string;
  ours: number;
  peer: string;
  theirs: number;
  /** The least lead that meets the target; undefined where there is no target. */
  target?: number;
}

/** How many times better `ours` is. Rates are better when higher, and all else when lower. */
export function lead(unit: string, ours: number, theirs: number): number {
  return unit.endsWith("/s") ? ours / theirs : theirs / ours;
}

function figure(value: number): string {
  return Number.isFinite(value) ? value.toLocaleString("en-US", { maximumSignificantDigits: 3 }) : "-";
}

function cells({ name, unit, ours, peer, theirs, target }: Row): string[] {
  const ratio = lead(unit, ours, theirs);
  const verdict = target === undefined ? ["", ""] : [figure(target), ratio >= target ? "met" : "missed"];
  return [name, unit, figure(ours), peer, figure(theirs), figure(ratio), ...verdict];
}

const HEADINGS = ["Case", "Unit", "pvm-ts", "Against", "Its figure", "Lead", "Target", "Result"];
const NUMERIC = new Set([2, 4, 5, 6]);

/** A Markdown table that also lines up in a terminal. */
export function formatTable(rows: Row[]): string {
  const lines = [HEADINGS, ...rows.map(cells)];
  const widths = HEADINGS.map((_, column) => Math.max(...lines.map((line) => line[column].length)));
  const rule = widths.map((width, column) => "-".repeat(width - 1) + (NUMERIC.has(column) ? ":" : "-"));
  const pad = (cell: string, column: number): string =>
    NUMERIC.has(column) ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return [lines[0], rule, ...lines.slice(1)].map((line) => `| ${line.map(pad).join(" | ")} |`).join("\n");
}
