import { formatTid } from "../../wire/tid.js";
import { MAX_COLUMNS, type TaskRow, type View } from "../server/protocol.js";
import { axis, createChart, frame, timeAxis, type Chart } from "./charts.js";
import { find, setText } from "./dom.js";
import { counted, formatBytes, formatDuration, shortName, taskLabel } from "./format.js";
import { steer } from "./gestures.js";
import { Picture } from "./picture.js";
import type { Viewport } from "./viewport.js";

const MARGINS = { left: 124, right: 4, top: 6, bottom: 24 };
const LABEL_HEIGHT = 15;
const LONGEST_LABEL = 11;

/** The space-time diagram. ECharts draws its axes, and a canvas over them its bars and arrows. */
export class Diagram {
  readonly #surface = find("#diagram");
  readonly #canvas = find<HTMLCanvasElement>("#diagram > canvas");
  readonly #tip = find("#diagram .tip");
  readonly #chart: Chart;
  readonly #viewport: Viewport;
  #tasks: readonly TaskRow[] = [];
  #byTid = new Map<number, TaskRow>();
  #picture?: Picture;
  #size = { width: 1, height: 1 };
  #frameRequested = false;

  constructor(viewport: Viewport, resized: () => void) {
    this.#viewport = viewport;
    this.#chart = createChart(find("#diagram .chart"), () => {
      this.#fitCanvas();
      resized();
    });
    this.#fitCanvas();
    steer(viewport, this.#surface, this.#canvas);
    this.#surface.addEventListener("pointermove", (event) => this.#showTip(event));
    for (const name of ["pointerleave", "wheel"])
      this.#surface.addEventListener(name, () => (this.#tip.hidden = true), { passive: true });
  }

  get columns(): number {
    return Math.min(MAX_COLUMNS, this.#size.width);
  }

  setTasks(tasks: readonly TaskRow[]): void {
    this.#tasks = tasks;
    this.#byTid = new Map(tasks.map((task) => [task.tid, task]));
  }

  setView(view: View): void {
    this.#picture = new Picture(view, (tid) => this.#byTid.get(tid)?.language ?? "unknown");
    const crowded = view.crowded ? ", too many to draw them all: zoom in" : "";
    setText(
      find("#caption"),
      `${counted(view.messages, "message")} in ${formatDuration(view.to - view.from)}${crowded}`,
    );
    this.redraw();
  }

  redraw(): void {
    if (this.#frameRequested) return;
    this.#frameRequested = true;
    requestAnimationFrame(() => {
      this.#frameRequested = false;
      this.#draw();
    });
  }

  get #shown(): readonly TaskRow[] {
    const { firstRow, rowCount } = this.#viewport;
    return this.#tasks.slice(firstRow, firstRow + rowCount);
  }

  #fitCanvas(): void {
    const { left, right, top, bottom } = MARGINS;
    const width = Math.max(1, this.#surface.clientWidth - left - right);
    const height = Math.max(1, this.#surface.clientHeight - top - bottom);
    this.#size = { width, height };
    this.#canvas.width = width * devicePixelRatio;
    this.#canvas.height = height * devicePixelRatio;
    for (const [name, pixels] of Object.entries({ left, top, width, height }))
      this.#canvas.style.setProperty(name, `${pixels}px`);
  }

  #draw(): void {
    const { from, to } = this.#viewport;
    const { width, height } = this.#size;
    const tasks = this.#shown;
    const interval = Math.max(0, Math.ceil((tasks.length * LABEL_HEIGHT) / height) - 1);
    this.#chart.setOption({
      ...frame(MARGINS),
      xAxis: timeAxis({ from, to }, Math.max(2, Math.min(7, Math.round(width / 150)))),
      yAxis: { ...axis("category", { interval }), inverse: true, data: tasks.map(rowLabel) },
    });
    const context = this.#canvas.getContext("2d");
    if (!context) return;
    context.reset();
    context.scale(this.#canvas.width / width, this.#canvas.height / height);
    this.#picture?.draw(context, { from, to, tasks, width, height });
  }

  #showTip({ offsetX, offsetY, buttons }: PointerEvent): void {
    const text = buttons ? undefined : this.#describe(offsetX - MARGINS.left, offsetY - MARGINS.top);
    this.#tip.hidden = !text;
    if (!text) return;
    setText(this.#tip, text);
    const left = Math.min(offsetX + 14, this.#surface.clientWidth - this.#tip.offsetWidth);
    Object.assign(this.#tip.style, { left: `${left}px`, top: `${offsetY + 16}px` });
  }

  #describe(x: number, y: number): string | undefined {
    const label = (tid: number): string => {
      const task = this.#byTid.get(tid);
      return task ? taskLabel(task) : formatTid(tid);
    };
    const arrow = this.#picture?.arrowAt(x, y);
    if (arrow) {
      const { from, to, tag, bytes, sent, received } = arrow;
      const delay = formatDuration(received - sent);
      return `${label(from)} → ${label(to)}\ntag ${tag}, ${formatBytes(bytes)}, received after ${delay}`;
    }
    const tasks = this.#shown;
    const task = tasks[Math.floor((y / this.#size.height) * tasks.length)];
    if (!task) return undefined;
    const share = this.#picture?.shareComputing(task.tid);
    const detail =
      share === undefined ? "nothing recorded here" : `computing ${Math.round(share * 100)}% of this stretch`;
    return `${taskLabel(task)}\n${detail}`;
  }
}

function rowLabel(task: TaskRow): string {
  const name = shortName(task).replace(/\s/g, " ");
  return `${name.length > LONGEST_LABEL ? `${name.slice(0, LONGEST_LABEL - 1)}…` : name}  ${formatTid(task.tid)}`;
}
