// Speed against message size, on logarithmic axes, as SVG.

import type { Figures } from "./compare.js";

export interface Curve {
  name: string;
  colour: string;
  /** MB/s by size in bytes. */
  speeds: Figures;
}

const [WIDTH, HEIGHT] = [760, 440];
const PLOT = { left: 76, right: 650, top: 48, bottom: 388 };

function logScale(low: number, high: number, from: number, to: number): (value: number) => string {
  return (value) => (from + ((to - from) * Math.log(value / low)) / Math.log(high / low)).toFixed(1);
}

function powers(base: number, low: number, high: number): number[] {
  const exponent = (value: number): number => Math.log2(value) / Math.log2(base);
  const first = Math.floor(exponent(low));
  return Array.from({ length: Math.ceil(exponent(high)) - first + 1 }, (_, step) => base ** (first + step));
}

function sizeLabel(bytes: number): string {
  if (bytes >= 2 ** 20) return `${bytes / 2 ** 20} MiB`;
  return bytes >= 1024 ? `${bytes / 1024} KiB` : `${bytes} B`;
}

function text(x: number | string, y: number | string, content: string, attributes = ""): string {
  return `<text x="${x}" y="${y}" dy="0.35em" ${attributes}>${content}</text>`;
}

export function drawChart(title: string, curves: Curve[]): string {
  const sizes = curves.flatMap(({ speeds }) => Object.keys(speeds).map(Number));
  const values = curves.flatMap(({ speeds }) => Object.values(speeds));
  const xTicks = powers(4, Math.min(...sizes), Math.max(...sizes));
  const yTicks = powers(10, Math.min(...values), Math.max(...values));
  const x = logScale(xTicks[0], Math.max(...xTicks), PLOT.left, PLOT.right);
  const y = logScale(yTicks[0], Math.max(...yTicks), PLOT.bottom, PLOT.top);
  const middle = 'text-anchor="middle"';
  const grid = [
    ...xTicks.map((tick) => `M${x(tick)} ${PLOT.top}V${PLOT.bottom}`),
    ...yTicks.map((tick) => `M${PLOT.left} ${y(tick)}H${PLOT.right}`),
  ];
  const lines = curves.flatMap(({ name, colour, speeds }, index) => {
    const points = Object.entries(speeds).map(([size, speed]) => `${x(Number(size))},${y(speed)}`);
    const key = PLOT.top + 8 + 22 * index;
    const stroke = `fill="none" stroke="${colour}" stroke-width="2.5" stroke-linejoin="round"`;
    return [
      `<polyline points="${points.join(" ")}" ${stroke}/>`,
      `<path d="M${PLOT.right + 12} ${key}h18" ${stroke}/>`,
      text(PLOT.right + 36, key, name),
    ];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="12" fill="#222">`,
    `<title>${title}</title>`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    text(PLOT.left, 22, title, 'font-size="15" font-weight="bold"'),
    `<path d="${grid.join("")}" stroke="#ddd"/>`,
    ...xTicks.map((tick) => text(x(tick), PLOT.bottom + 14, sizeLabel(tick), `${middle} font-size="11"`)),
    ...yTicks.map((tick) => text(PLOT.left - 8, y(tick), tick.toLocaleString("en-US"), 'text-anchor="end"')),
    text((PLOT.left + PLOT.right) / 2, HEIGHT - 14, "Message size", middle),
    text(-(PLOT.top + PLOT.bottom) / 2, 14, "MB/s", `${middle} transform="rotate(-90)"`),
    ...lines,
    "</svg>\n",
  ].join("\n");
}
