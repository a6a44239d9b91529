import { enroll } from "pvm-ts";
import { Counts, Row, STOP } from "./messages.js";

await using pvm = await enroll();
for await (const message of pvm.messages({ from: pvm.parent })) {
  if (message.tag === STOP) break;
  const { width, maxIterations, left, step, y } = Row.unpack(message);
  const counts = Int32Array.from({ length: width }, (_, i) => escapeTime(left + i * step, y, maxIterations));
  await pvm.send(message.from, Counts, counts);
}

function escapeTime(x: number, y: number, maxIterations: number): number {
  let count = 0;
  for (let re = 0, im = 0; count < maxIterations && re * re + im * im <= 4; count++) {
    const nextRe = re * re - im * im + x;
    im = 2 * re * im + y;
    re = nextRe;
  }
  return count;
}
