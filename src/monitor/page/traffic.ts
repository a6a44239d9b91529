import { formatTid } from "../../wire/tid.js";
import type { TaskRow, Traffic, View } from "../server/protocol.js";
import { axis, createChart, frame, tooltip } from "./charts.js";
import { find } from "./dom.js";
import { counted, formatBytes, taskLabel } from "./format.js";
import { theme } from "./theme.js";

const MARGINS = { left: 50, right: 2, top: 4, bottom: 42 };

/** The matrix of who sent how much to whom. */
export class TrafficMatrix {
  readonly #chart = createChart(find("#traffic"));
  readonly #measure = find<HTMLSelectElement>("#measure");
  #drawn = "";

  show({ tids, traffic }: View, tasks: readonly TaskRow[]): void {
    const { blockSize, cells } = traffic;
    const measure = this.#measure.value === "bytes" ? 3 : 2;
    const content = JSON.stringify([tids, cells, measure, theme.card]);
    if (content === this.#drawn) return;
    this.#drawn = content;

    const blockLabel = (block: number): string => {
      const members = tids.slice(block * blockSize, (block + 1) * blockSize);
      if (members.length > 1) return `${members.length} tasks from ${formatTid(members[0])}`;
      const task = tasks.find(({ tid }) => tid === members[0]);
      return task ? taskLabel(task) : formatTid(members[0]);
    };
    const describe = ({ dataIndex }: { dataIndex: number }): string[] => {
      const [from, to, messages, bytes]: Traffic["cells"][number] = cells[dataIndex];
      return [
        `${blockLabel(from)} → ${blockLabel(to)}`,
        `${counted(messages, "message")}, ${formatBytes(bytes)}`,
      ];
    };
    const data = tids.filter((_, row) => row % blockSize === 0).map(formatTid);
    const roomy = data.length <= 16;
    const side = (labels: object): object => ({
      ...axis("category", { fontSize: 10, ...labels }),
      splitLine: { show: roomy, interval: 0, lineStyle: { color: theme.line } },
      data,
    });
    this.#chart.setOption({
      ...frame(MARGINS),
      tooltip: tooltip(describe),
      xAxis: side({ rotate: 45 }),
      yAxis: { ...side({}), inverse: true },
      visualMap: {
        show: false,
        min: 0,
        max: Math.max(1, ...cells.map((cell) => cell[measure])),
        inRange: { color: [theme.faint, theme.accent] },
      },
      series: {
        type: "heatmap",
        progressive: 0,
        itemStyle: { borderColor: theme.card, borderWidth: roomy ? 2 : 0, borderRadius: roomy ? 3 : 0 },
        data: cells.map((cell) => [cell[1], cell[0], cell[measure]]),
      },
    });
  }
}
