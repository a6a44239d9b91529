// Reduces part of the history to what a screen can show, so the page's work does not grow with the run.

import type { History } from "./history.js";
import { Shade, type Arrow, type Span, type Traffic, type View, type ViewRequest } from "./protocol.js";
import { Send, type Track } from "./track.js";

const MOST_ARROWS = 1200;
/** A task's arrows are drawn only if they have this much room each, on average. */
const COLUMNS_PER_ARROW = 5;
/** How many messages before a view are searched for those that arrive in it. */
const LOOK_BACK = 2000;
const MATRIX_SIDE = 40;

/** The messages that a task sent in a view: rows `first` up to `end` of its table. */
interface Sends {
  track: Track;
  first: number;
  end: number;
}

export function viewOf(history: History, request: ViewRequest): View {
  const { from, to, columns, firstRow, rowCount } = request;
  const tracks = history.rows.slice(firstRow, firstRow + rowCount).map(({ track }) => track);
  const rowOf = new Map(tracks.map(({ tid }, row) => [tid, row]));
  const shades = Buffer.alloc(tracks.length * columns, Shade.absent);
  tracks.forEach((track, row) => shade(track, request, shades.subarray(row * columns, (row + 1) * columns)));
  const sends = tracks.map((track) => ({
    track,
    first: track.sends.seek(from),
    end: track.sends.seek(to + 1e-6),
  }));
  return {
    from,
    to,
    columns,
    tids: [...rowOf.keys()],
    shades: shades.toString("base64"),
    messages: sends.reduce((sum, { first, end }) => sum + end - first, 0),
    ...chooseArrows(sends, request, rowOf),
    traffic: trafficOf(sends, rowOf),
  };
}

function shade(track: Track, { from, to }: Span, shades: Uint8Array): void {
  const step = (to - from) / shades.length;
  const { computed, waited } = track.activity.totals(from, to, shades.length);
  const first = Math.max(0, Math.floor((track.started - from) / step));
  const end = Math.min(shades.length, Math.ceil((track.ended - from) / step));
  for (let column = first; column < end; column++) {
    const computing = computed[column + 1] - computed[column];
    const known = computing + waited[column + 1] - waited[column];
    const left = from + column * step;
    const alive = Math.min(track.ended, left + step) - Math.max(track.started, left);
    shades[column] =
      known > alive / 2
        ? Shade.waiting + Math.round((computing / known) * (Shade.computing - Shade.waiting))
        : Shade.unknown;
  }
}

/** A task's arrows are drawn all or not at all, the quietest tasks first: a sample would mislead. */
function chooseArrows(
  sends: readonly Sends[],
  request: ViewRequest,
  rowOf: ReadonlyMap<number, number>,
): Pick<View, "arrows" | "crowded"> {
  const arrows: Arrow[] = [];
  const counts = sends.map(({ first, end }) => end - first);
  const most = Math.min(request.columns / COLUMNS_PER_ARROW, ceilingFor(counts));
  let crowded = false;
  for (const sent of sends) {
    const own = sent.end - sent.first > most ? undefined : arrowsOf(sent, request.from, rowOf);
    if (own && arrows.length + own.length <= 2 * MOST_ARROWS) arrows.push(...own);
    else crowded = true;
  }
  return { arrows, crowded };
}

/** The most that a task may have sent for all such tasks to fit. Tasks that are about as busy fare alike. */
function ceilingFor(counts: readonly number[]): number {
  let total = 0;
  for (const count of counts.toSorted((a, b) => a - b)) if ((total += count) > MOST_ARROWS) return count / 2;
  return Infinity;
}

function arrowsOf({ track, first, end }: Sends, from: number, rowOf: ReadonlyMap<number, number>): Arrow[] {
  const { sends } = track;
  const arrows: Arrow[] = [];
  for (let row = Math.max(first - LOOK_BACK, sends.seek(from - track.longestDelay)); row < end; row++) {
    const [to, received] = [sends.get(row, Send.to), sends.get(row, Send.received)];
    if (!(received >= from && rowOf.has(to))) continue;
    const [sent, tag, bytes] = [Send.time, Send.tag, Send.bytes].map((column) => sends.get(row, column));
    arrows.push({ from: track.tid, to, sent, received, tag, bytes });
  }
  return arrows;
}

function trafficOf(sends: readonly Sends[], rowOf: ReadonlyMap<number, number>): Traffic {
  const blockSize = Math.max(1, Math.ceil(sends.length / MATRIX_SIDE));
  const messages = new Float64Array(MATRIX_SIDE ** 2);
  const bytes = new Float64Array(MATRIX_SIDE ** 2);
  sends.forEach(({ track, first, end }, sender) => {
    const firstCell = Math.floor(sender / blockSize) * MATRIX_SIDE;
    for (let row = first; row < end; row++) {
      const receiver = rowOf.get(track.sends.get(row, Send.to) | 0);
      if (receiver === undefined) continue;
      const cell = firstCell + Math.floor(receiver / blockSize);
      messages[cell]++;
      bytes[cell] += track.sends.get(row, Send.bytes);
    }
  });
  const cells: Traffic["cells"] = [];
  messages.forEach((count, cell) => {
    if (count > 0) cells.push([Math.floor(cell / MATRIX_SIDE), cell % MATRIX_SIDE, count, bytes[cell]]);
  });
  return { blockSize, cells };
}
