// The parts of ECharts that the page uses, and the look that its charts share.

import { HeatmapChart, LineChart } from "echarts/charts";
import {
  GridComponent,
  MarkAreaComponent,
  TooltipComponent,
  VisualMapContinuousComponent,
} from "echarts/components";
import { init, use, type EChartsType } from "echarts/core";
import { CanvasRenderer } from "echarts/renderers";
import type { Span } from "../server/protocol.js";
import { element } from "./dom.js";
import { formatMoment } from "./format.js";
import { theme } from "./theme.js";

use([
  CanvasRenderer,
  GridComponent,
  HeatmapChart,
  LineChart,
  MarkAreaComponent,
  TooltipComponent,
  VisualMapContinuousComponent,
]);

export type Chart = EChartsType;

export interface Margins {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

export function createChart(container: HTMLElement, onResize?: () => void): Chart {
  const chart = init(container);
  new ResizeObserver(() => {
    chart.resize();
    onResize?.();
  }).observe(container);
  return chart;
}

/** The plot keeps exactly these margins, so that pointer positions can be turned into times. */
export function frame(margins: Margins): object {
  return {
    animation: false,
    textStyle: { fontFamily: theme.sans },
    grid: { ...margins, outerBoundsMode: "none" },
  };
}

export function axis(type: "value" | "category", labels: object = {}): object {
  return {
    type,
    axisLine: { show: false },
    axisTick: { show: false },
    splitLine: { lineStyle: { color: theme.line } },
    axisLabel: { color: theme.muted, fontSize: 11, hideOverlap: true, ...labels },
  };
}

export function timeAxis({ from, to }: Span, splitNumber: number): object {
  // A label at the very end would be cut off.
  const formatter = (time: number): string =>
    to - time < ((to - from) * 0.2) / splitNumber ? "" : formatMoment(time, to - from);
  const labels = { formatter, showMinLabel: from === 0, showMaxLabel: false };
  return { ...axis("value", labels), min: from, max: to, splitNumber };
}

/** ECharts would read a string as HTML, so it is given an element. */
export function tooltip<Point>(describe: (point: Point) => string[]): object {
  return {
    formatter: (point: Point) =>
      element("div", "", ...describe(point).map((line) => element("div", "", line))),
    backgroundColor: theme.card,
    borderColor: theme.line,
    textStyle: { color: theme.ink, fontSize: 12 },
    padding: [6, 10],
    transitionDuration: 0,
    confine: true,
  };
}
