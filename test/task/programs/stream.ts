// Once it has a lane to its parent, sends numbered messages of many sizes, and then kills itself.
import { enroll } from "pvm-ts";

const pvm = await enroll();
let request;
while ((request = await pvm.recv()).tag === 0) await pvm.send(request.from, 0);
for (const [number, length] of request.unpack(Int32Array, request.remaining / 4).entries())
  await pvm.send(number % 7 ? request.from : [request.from], 1, new Int32Array(length).fill(number));
process.kill(process.pid, "SIGKILL");
