// Sends numbered messages without awaiting them, and never calls exit.
import { enroll } from "pvm-ts";

const [to, count] = process.argv.slice(2).map(Number);
const pvm = await enroll();
for (let number = 0; number < count; number++) void pvm.send(to, 1, new Int32Array(200).fill(number));
