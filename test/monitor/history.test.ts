import fc from "fast-check";
import { expect, test } from "vitest";
import { History } from "../../src/monitor/server/history.js";
import { OUTPUT_LINES, Shade } from "../../src/monitor/server/protocol.js";
import { stateOf } from "../../src/monitor/server/state.js";
import { viewOf } from "../../src/monitor/server/view.js";
import { ring, started, tidOf, transfer, waitBegan, waitEnded } from "./ring.js";

const [A, B, C, D] = [0, 1, 2, 3].map(tidOf);
const ended = (time, tid) => ({ kind: "taskEnded", time, tid, status: 0 });
const wrote = (tid, text) => ({ kind: "output", time: 0, tid, text });

function historyOf(batches, capacity) {
  const history = new History(capacity);
  for (const events of batches) history.add(events);
  return history;
}
const view = (history, from, to, more = {}) =>
  viewOf(history, { from, to, columns: 1000, firstRow: 0, rowCount: 256, ...more });
const shadesOf = (history, from, to, columns) => [
  ...Buffer.from(view(history, from, to, { columns }).shades, "base64"),
];

test("each column's shade is the share of it that the task computed, at any zoom", () => {
  const durations = fc.array(fc.integer({ min: 0, max: 30 }), { minLength: 1, maxLength: 80 });
  const property = fc.property(
    durations,
    fc.nat(200),
    fc.integer({ min: 1, max: 40 }),
    (lengths, from, step) => {
      const events = [started(0, A)];
      const computing = [];
      lengths.forEach((length, index) => {
        computing.push(...Array(length).fill(index % 2 === 0));
        events.push((index % 2 === 0 ? waitBegan : waitEnded)(computing.length * 1000, A));
      });
      const history = historyOf([[...events, ended(computing.length * 1000, A)]]);
      const expected = Array.from({ length: 20 }, (_, column) => {
        const part = computing.slice(from + column * step, from + (column + 1) * step);
        return part.length
          ? Shade.waiting + Math.round((part.filter(Boolean).length / part.length) * 253)
          : Shade.absent;
      });
      expect(shadesOf(history, from, from + 20 * step, 20)).toEqual(expected);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("time whose events were dropped is shown as unknown, and the events are counted", () => {
  const dropped = { kind: "dropped", time: 2000, tid: A, count: 7 };
  const history = historyOf([
    [started(0, A), waitBegan(1000, A), dropped, waitEnded(3000, A), ended(4000, A)],
  ]);
  expect(shadesOf(history, 0, 5, 5)).toEqual([
    Shade.computing,
    Shade.unknown,
    Shade.unknown,
    Shade.computing,
    Shade.absent,
  ]);
  expect(stateOf(history, 0).dropped).toBe(7);
});

test("a task linked with stock PVM is not said to be computing", () => {
  const enrolled = { kind: "taskEnrolled", time: 1000, tid: A, pid: 1, language: "unknown", stock: true };
  const history = historyOf([[started(0, A), enrolled]]);
  expect(shadesOf(history, 0, 2, 2)).toEqual([Shade.unknown, Shade.unknown]);
  expect(stateOf(history, 0).tasks[0].state).toBe("running");
});

test("an arrow joins a message's two ends, whichever came first, and shows in any view that it crosses", () => {
  const history = historyOf([
    [started(0, A), started(0, B), transfer("received", 9000, B, A, 1), transfer("sent", 1000, A, B, 1)],
    [
      transfer("sent", 2000, A, B, 2),
      transfer("sent", 3000, A, B, 3, 8),
      transfer("received", 9500, B, A, 3),
    ],
  ]);
  const arrows = [
    { from: A, to: B, sent: 1, received: 9, tag: 2, bytes: 512 },
    { from: A, to: B, sent: 3, received: 9.5, tag: 2, bytes: 8 },
  ];
  expect(view(history, 0, 10)).toMatchObject({ arrows, messages: 3, traffic: { cells: [[0, 1, 3, 1032]] } });
  expect(view(history, 5, 6)).toMatchObject({ arrows, messages: 0 });
  expect(view(history, 9.2, 10).arrows).toEqual([arrows[1]]);
});

test("the view of a million events is small and counts them all, and zooming in brings the arrows", () => {
  const history = historyOf(ring(200, 1250));
  const whole = view(history, 0, 1250);
  expect(whole).toMatchObject({ messages: 250_000, crowded: true, arrows: [], traffic: { blockSize: 5 } });
  expect(whole.traffic.cells.reduce((sum, cell) => sum + cell[2], 0)).toBe(250_000);
  expect(JSON.stringify(whole).length).toBeLessThan(300_000);
  const close = view(history, 600.01, 603.01);
  expect([close.crowded, close.arrows.length]).toEqual([false, 600]);
  const { computing, waiting } = stateOf(history, 0).utilisation;
  computing.forEach((tasks, part) => expect(tasks + waiting[part]).toBeCloseTo(200, 1));
});

test("a full history forgets its oldest part, and shows the rest as before", () => {
  const all = historyOf(ring(4, 2000));
  const recent = historyOf(ring(4, 2000), { records: 3000, endedTasks: 10 });
  expect(recent.span.from).toBeGreaterThanOrEqual(1750);
  expect(recent.rows.reduce((sum, { track }) => sum + track.size, 0)).toBeLessThanOrEqual(3000);
  expect(view(recent, 1900, 2000)).toEqual(view(all, 1900, 2000));
});

test("tasks follow their parents, and only the latest to end are kept", () => {
  const family = [
    started(0, A),
    started(1, B, { parent: 77 }),
    started(2, C, { parent: A }),
    started(3, D, { parent: C }),
  ];
  const history = historyOf([family], { records: 100, endedTasks: 1 });
  const tree = () =>
    stateOf(history, 0)
      .tasks.map(({ tid, depth }) => [tid, depth])
      .flat();
  expect(tree()).toEqual([A, 0, C, 1, D, 2, B, 0]);
  history.add([ended(4, C), ended(5, A)]);
  expect(tree()).toEqual([A, 0, B, 0, D, 0]);
});

test("output is put together in lines for each task, and only the latest are kept", () => {
  const history = historyOf([
    [
      started(0, A),
      started(0, B),
      wrote(A, "one "),
      wrote(B, "other\r\nlast"),
      wrote(A, "line\n"),
      ended(1, B),
    ],
  ]);
  expect(history.output.since(0).lines.map(({ text }) => text)).toEqual(["other", "one line", "last"]);
  expect(history.output.since(3)).toEqual({ lines: [], next: 3 });
  history.add([wrote(A, `${"again\n".repeat(3 * OUTPUT_LINES)}${"x".repeat(1e6)}\n`)]);
  const { lines } = history.output.since(3);
  expect([lines.length, lines.at(-1).text]).toEqual([OUTPUT_LINES, `${"x".repeat(2000)}…`]);
});
