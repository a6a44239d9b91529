// Draws the Mandelbrot set with C, Fortran and TypeScript workers, and kills one of them on the way.
//
//   pvm-ts run main.ts c-worker.c fortran-worker.f ts-worker.ts -- [FILE [WIDTH]]

import { writeFile } from "node:fs/promises";
import { enroll, formatTid } from "pvm-ts";
import { Counts, MAX_WIDTH, Row, STOP } from "./messages.js";
import { encodePng } from "./png.js";

const [file = "mandelbrot.png", widthText = "1200"] = process.argv.slice(2);
const width = Number(widthText);
if (!Number.isInteger(width) || width < 16 || width > MAX_WIDTH) {
  console.error(`the width must be from 16 to ${MAX_WIDTH}, not ${widthText}`);
  process.exit(2);
}
const height = Math.round(0.8 * width);
const maxIterations = 2000;
const step = 3 / width;

await using pvm = await enroll();
const names = ["c-worker", "c-worker", "fortran-worker", "ts-worker"];
const workers = (await Promise.all(names.map((name) => pvm.spawn(name)))).flat();
await using pool = pvm.pool(workers, { work: Row, result: Counts, stopTag: STOP });

const rows = Array.from({ length: height }, (_, row) =>
  pool.run({ width, maxIterations, left: -2.2, step, y: (height / 2 - row) * step }),
);

await rows[0];
await pvm.kill(workers[0], "SIGKILL");
await pvm.exited(workers[0]);
console.log(`killed ${names[0]} ${formatTid(workers[0])}`);

await writeFile(file, encodePng((await Promise.all(rows)).map(colourRow)));
console.log(
  `wrote ${file}, ${width} x ${height}, with ${pool.workers.length} of ${workers.length} workers left`,
);

function colourRow(counts: Int32Array): Uint8Array {
  return Uint8Array.from([...counts].flatMap(colour));
}

function colour(count: number): number[] {
  if (count === maxIterations) return [0, 0, 0];
  const depth = Math.log(count) / Math.log(maxIterations);
  return [3 * depth - 0.8, 2.2 * depth - 0.25, 0.2 + 2 * depth * (1 - depth)].map((level) =>
    Math.max(0, Math.min(255, 255 * level)),
  );
}
