import { Shade, type Arrow, type Language, type Span, type TaskRow, type View } from "../server/protocol.js";
import { channelsOf, theme } from "./theme.js";

const THICKEST_BAR = 22;
const ARROWHEAD = 6;
/** Time of which nothing was recorded is striped. */
const STRIPE_PITCH = 3;
/** More arrows than this are drawn fainter, and without heads. */
const FEW_ARROWS = 400;

/** Where a picture is drawn: a stretch of time and some tasks, over so many CSS pixels. */
export interface Plot extends Span {
  tasks: readonly TaskRow[];
  width: number;
  height: number;
}

interface Line {
  arrow: Arrow;
  x: number;
  y: number;
  dx: number;
  dy: number;
}

/**
 * A view, ready to draw. It can be drawn on another stretch of time than its own, so the diagram moves
 * with the pointer while the server works out the next view.
 */
export class Picture {
  readonly #shades: Uint8Array;
  readonly #rowOf: Map<number, number>;
  /** One pixel for each shade. */
  readonly #bitmap = document.createElement("canvas");
  #lines: Line[] = [];

  constructor(
    readonly view: View,
    languageOf: (tid: number) => Language,
  ) {
    const { columns, tids } = view;
    const text = atob(view.shades);
    this.#shades = new Uint8Array(text.length);
    for (let at = 0; at < text.length; at++) this.#shades[at] = text.charCodeAt(at);
    this.#rowOf = new Map(tids.map((tid, row) => [tid, row]));
    if (tids.length === 0) return;

    const image = new ImageData(columns, tids.length);
    const pixels = new Uint32Array(image.data.buffer);
    const palettes = {
      C: palette(theme.c),
      Fortran: palette(theme.fortran),
      TypeScript: palette(theme.typescript),
      unknown: palette(theme.unknown),
    };
    tids.forEach((tid, row) => {
      const colours = palettes[languageOf(tid)];
      for (let column = 0, at = row * columns; column < columns; column++, at++) {
        const shade = this.#shades[at];
        if (shade !== Shade.unknown || column % STRIPE_PITCH === 0) pixels[at] = colours[shade];
      }
    });
    Object.assign(this.#bitmap, { width: columns, height: tids.length });
    this.#bitmap.getContext("2d")?.putImageData(image, 0, 0);
  }

  draw(context: CanvasRenderingContext2D, { from, to, tasks, width, height }: Plot): void {
    const xOf = (time: number): number => ((time - from) / (to - from)) * width;
    const pitch = height / tasks.length;
    const thickness = pitch < 5 ? pitch : Math.min(THICKEST_BAR, Math.round(pitch * 0.62));
    const middles = new Map(tasks.map(({ tid }, row) => [tid, (row + 0.5) * pitch]));
    const [left, right] = [xOf(this.view.from), xOf(this.view.to)];

    context.imageSmoothingEnabled = false;
    for (const [tid, middle] of middles) {
      const row = this.#rowOf.get(tid);
      if (row === undefined) continue;
      const [top, bottom] = [Math.round(middle - thickness / 2), Math.round(middle + thickness / 2)];
      context.drawImage(this.#bitmap, 0, row, this.view.columns, 1, left, top, right - left, bottom - top);
    }

    this.#lines = this.view.arrows.flatMap((arrow) => {
      const [y, endY] = [middles.get(arrow.from), middles.get(arrow.to)];
      if (y === undefined || endY === undefined) return [];
      const x = xOf(arrow.sent);
      return { arrow, x, y, dx: xOf(arrow.received) - x, dy: endY - y };
    });
    drawArrows(context, this.#lines);
  }

  /** The arrow that was last drawn within a few pixels of a point. */
  arrowAt(x: number, y: number): Arrow | undefined {
    let nearest: Arrow | undefined;
    let least = 4;
    for (const line of this.#lines) {
      const along = ((x - line.x) * line.dx + (y - line.y) * line.dy) / (line.dx ** 2 + line.dy ** 2 || 1);
      const part = Math.max(0, Math.min(1, along));
      const distance = Math.hypot(line.x + part * line.dx - x, line.y + part * line.dy - y);
      if (distance < least) [nearest, least] = [line.arrow, distance];
    }
    return nearest;
  }

  /** The part of its time in view that a task spent computing, if that is known. */
  shareComputing(tid: number): number | undefined {
    const row = this.#rowOf.get(tid);
    if (row === undefined) return undefined;
    const { columns } = this.view;
    const known = this.#shades
      .subarray(row * columns, (row + 1) * columns)
      .filter((shade) => shade >= Shade.waiting);
    return known.length > 0
      ? shareOf(known.reduce((sum, shade) => sum + shade, 0) / known.length)
      : undefined;
  }
}

function shareOf(shade: number): number {
  return (shade - Shade.waiting) / (Shade.computing - Shade.waiting);
}

/** The pixel for each shade. */
function palette(colour: string): Uint32Array {
  const [waiting, computing] = [channelsOf(theme.waiting), channelsOf(colour)];
  const bytes = new Uint8ClampedArray(4 * (Shade.computing + 1));
  bytes.set([...channelsOf(theme.unknown), 255], 4 * Shade.unknown);
  for (let shade: number = Shade.waiting; shade <= Shade.computing; shade++) {
    const mixed = waiting.map((value, channel) => value + (computing[channel] - value) * shareOf(shade));
    bytes.set([...mixed, 255], 4 * shade);
  }
  return new Uint32Array(bytes.buffer);
}

function drawArrows(context: CanvasRenderingContext2D, lines: readonly Line[]): void {
  const few = lines.length <= FEW_ARROWS;
  context.strokeStyle = context.fillStyle = theme.ink;
  context.globalAlpha = few ? 0.7 : 0.3;
  // One path for them all would take far longer to fill, because its lines cross.
  for (const { x, y, dx, dy } of lines) {
    context.beginPath();
    context.moveTo(x, y);
    context.lineTo(x + dx, y + dy);
    context.stroke();
    if (!few) continue;
    const angle = Math.atan2(dy, dx);
    context.beginPath();
    context.moveTo(x + dx, y + dy);
    for (const side of [angle - 0.4, angle + 0.4])
      context.lineTo(x + dx - ARROWHEAD * Math.cos(side), y + dy - ARROWHEAD * Math.sin(side));
    context.fill();
  }
}
