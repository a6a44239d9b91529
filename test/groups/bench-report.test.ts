import { expect, test } from "vitest";
import { compare } from "../../bench/compare.js";
import { formatTable } from "../../bench/report.js";

const giving =
  (...values) =>
  async () => ({ speed: values.shift() });

test("the benchmark table sets medians against the peer's better route, and marks each target", async () => {
  const comparison = (unit) => ({
    name: "case",
    unit,
    figure: "speed",
    ours: giving(9, 1, 4),
    peers: [{ name: "stock", is: [giving(8, 8, 99), giving(20, 20, 1)], target: 2 }],
  });
  const rows = await compare({ comparisons: [comparison("µs"), comparison("MB/s")] });
  expect(formatTable(rows).split("\n").slice(2)).toEqual([
    "| case | µs   |      4 | stock   |          8 |    2 |      2 | met    |",
    "| case | MB/s |      4 | stock   |         20 |  0.2 |      2 | missed |",
  ]);
});
