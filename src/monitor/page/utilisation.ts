import type { Span, State } from "../server/protocol.js";
import { axis, createChart, frame, timeAxis, tooltip } from "./charts.js";
import { find } from "./dom.js";
import { formatMoment } from "./format.js";
import { theme } from "./theme.js";
import type { Viewport } from "./viewport.js";

const MARGINS = { left: 30, right: 4, top: 8, bottom: 24 };
/** A shorter drag is a click. */
const LEAST_DRAG = 3;

interface Point {
  seriesName: string;
  value: [time: number, tasks: number];
}

/** How many tasks compute and wait, over the whole run. It also marks and chooses the diagram's stretch. */
export class Utilisation {
  readonly #container = find("#utilisation");
  readonly #chart = createChart(this.#container);
  readonly #viewport: Viewport;
  #span: Span = { from: 0, to: 1 };

  constructor(viewport: Viewport) {
    this.#viewport = viewport;
    this.#container.addEventListener("pointerdown", (event) => this.#beginDrag(event));
  }

  show({ span, utilisation }: State): void {
    this.#span = span;
    const width = span.to - span.from;
    const area = (name: keyof typeof utilisation, color: string): object => ({
      id: name,
      name,
      type: "line",
      stack: "tasks",
      symbol: "none",
      silent: true,
      emphasis: { disabled: true },
      lineStyle: { width: 0 },
      areaStyle: { color, opacity: 1 },
      data: utilisation[name].map((tasks, part, all) => [
        span.from + (width * (part + 0.5)) / all.length,
        tasks,
      ]),
    });
    const describe = (points: Point[]): string[] => [
      formatMoment(points[0].value[0], width / 10),
      ...points.map(({ seriesName, value }) => `${value[1].toFixed(1)} ${seriesName}`),
    ];
    this.#chart.setOption({
      ...frame(MARGINS),
      tooltip: { ...tooltip(describe), trigger: "axis" },
      xAxis: { ...timeAxis(span, 4), splitLine: { show: false } },
      yAxis: { ...axis("value"), minInterval: 1, splitNumber: 4 },
      series: [
        { ...area("computing", theme.accent), markArea: this.#marker() },
        area("waiting", theme.waiting),
      ],
    });
  }

  #marker(): object {
    const { from, to, motion } = this.#viewport;
    return {
      silent: true,
      z: 10,
      itemStyle: { color: `${theme.ink}1a`, borderColor: theme.ink, borderWidth: 1 },
      data: motion === "whole" ? [] : [[{ xAxis: from }, { xAxis: to }]],
    };
  }

  #beginDrag(start: PointerEvent): void {
    const box = this.#container.getBoundingClientRect();
    const timeAt = ({ clientX }: PointerEvent): number => {
      const part = (clientX - box.left - MARGINS.left) / (box.width - MARGINS.left - MARGINS.right);
      return this.#span.from + Math.max(0, Math.min(1, part)) * (this.#span.to - this.#span.from);
    };
    const [anchor, half] = [timeAt(start), this.#viewport.width / 2];
    const choose = (event: PointerEvent): void => {
      const time = timeAt(event);
      const dragged = Math.abs(event.clientX - start.clientX) >= LEAST_DRAG;
      if (dragged) this.#viewport.show({ from: Math.min(anchor, time), to: Math.max(anchor, time) });
      else this.#viewport.show({ from: anchor - half, to: anchor + half });
      this.#chart.setOption({ series: { id: "computing", markArea: this.#marker() } }, { lazyUpdate: true });
    };
    choose(start);
    const drag = new AbortController();
    addEventListener("pointermove", choose, { signal: drag.signal });
    for (const name of ["pointerup", "pointercancel"])
      addEventListener(name, () => drag.abort(), { signal: drag.signal });
  }
}
