// Drives solver.f, which knows nothing of schemas. In this folder:
//
//   pvm-ts generate messages.ts --out generated
//   pvm-ts run master.ts solver.f
import { enroll } from "pvm-ts";
import { Answer, Job, Stop } from "./generated/messages.codec.js";

/** Takes the rows of [A | b]. */
function system(title: string, ...rows: number[][]): Job {
  const column = (j: number) => Float64Array.from(rows, (row) => row[j]);
  const n = rows.length;
  return { title, n, a: rows.map((_, j) => column(j)), b: column(n) };
}

const jobs = [
  system("three unknowns", [2, 1, -1, 8], [-3, -1, 2, -11], [-2, 1, 2, -3]),
  system("needs a pivot", [0, 2, 3], [4, 1, 2.5]),
  system("parallel lines", [1, 2, 3], [2, 4, 7]),
];

await using pvm = await enroll();
const [solver] = await pvm.spawn("solver");

for (const job of jobs) {
  await pvm.send(solver, Job, job);
  const { value: answer } = await pvm.recv(Answer, { from: solver });
  const x = Array.from(answer.x, (value) => value.toFixed(3)).join(" ");
  console.log(`${answer.title}: ${answer.singularAt ? `singular at column ${answer.singularAt}` : x}`);
}
await pvm.send(solver, Stop, {});
