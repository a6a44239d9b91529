import { enroll } from "pvm-ts";

const WORK: number = 1;
const RESULT: number = 2;

await using pvm = await enroll();
const [worker] = await pvm.spawn("sum");
await pvm.send(worker, WORK, Float64Array.of(1, 2, 3));
const reply = await pvm.recv({ from: worker, tag: RESULT });
console.log(reply.unpack(Float64Array, 1));
