// TypeScript worker for heat.f, which describes the messages.

import { enroll } from "pvm-ts";

const START = 1;
const EDGE = 2;
const DONE = 3;

await using pvm = await enroll();
const start = await pvm.recv({ tag: START });
const [rows, columns, steps, left, right] = start.unpack(Int32Array, 5);
const strip = start.unpack(Float64Array, rows * (columns + 2));
const old = new Float64Array(strip.length);
const column = (j: number): Float64Array => strip.subarray(j * rows, (j + 1) * rows);

for (let step = 0; step < steps; step++) {
  old.set(strip);
  for (let j = 1; j <= columns; j++)
    for (let i = j * rows + 1; i < (j + 1) * rows - 1; i++)
      strip[i] = 0.25 * (old[i - 1] + old[i + 1] + (old[i - rows] + old[i + rows]));
  if (left) await pvm.send(left, EDGE, column(1));
  if (right) await pvm.send(right, EDGE, column(columns));
  if (left) column(0).set((await pvm.recv({ from: left, tag: EDGE })).unpack(Float64Array, rows));
  if (right) column(columns + 1).set((await pvm.recv({ from: right, tag: EDGE })).unpack(Float64Array, rows));
}

await pvm.send(start.from, DONE, strip.subarray(rows, rows * (columns + 1)));
