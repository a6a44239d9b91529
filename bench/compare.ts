// Runs what a case needs, three times each and in turn, and sets the medians side by side.

import { lead, type Row } from "./report.js";

const RUNS = 3;

export type Figures = Record<string, number>;

/** One run of something. Cases that share a trial share its runs. */
export type Trial = () => Promise<Figures>;

export interface Peer {
  name: string;
  /** A fixed limit, or trials of which the best counts. */
  is: number | Trial[];
  target?: number;
}

export interface Comparison {
  name: string;
  unit: string;
  /** Which of the trials' figures to compare. */
  figure: string;
  ours: Trial;
  peers: Peer[];
}

export interface Case {
  comparisons: Comparison[];
  /** Further use of the results. */
  report?(medianOf: (trial: Trial) => Figures): void;
}

const results = new Map<Trial, Figures[]>();

function medianOf(trial: Trial): Figures {
  const runs = results.get(trial) ?? [];
  const median = (name: string): number => runs.map((run) => run[name]).sort((a, b) => a - b)[RUNS >> 1];
  return Object.fromEntries(Object.keys(runs[0]).map((name) => [name, median(name)]));
}

function rowsOf({ name, unit, figure, ours, peers }: Comparison): Row[] {
  const valueOf = (trial: Trial): number => {
    const value = medianOf(trial)[figure];
    if (!Number.isFinite(value)) throw new Error(`a run gave no figure called ${figure}`);
    return value;
  };
  const better = (a: number, b: number): number => (lead(unit, a, b) >= 1 ? a : b);
  return peers.map(({ name: peer, is, target }) => {
    const theirs = typeof is === "number" ? is : is.map(valueOf).reduce(better);
    return { name, unit, ours: valueOf(ours), peer, theirs, target };
  });
}

export async function compare({ comparisons, report }: Case): Promise<Row[]> {
  const trials = comparisons.flatMap(({ ours, peers }) => [ours, ...peers.flatMap(({ is }) => is)]);
  for (let run = 0; run < RUNS; run++)
    for (const trial of trials) {
      if (typeof trial === "number") continue;
      const earlier = results.get(trial) ?? [];
      if (earlier.length === run) results.set(trial, [...earlier, await trial()]);
    }
  report?.(medianOf);
  return comparisons.flatMap(rowsOf);
}
