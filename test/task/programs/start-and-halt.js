import { startDaemon } from "pvm-ts";

const pvm = await startDaemon({ args: ["-nlocalhost"] });
try {
  console.log((await pvm.hosts.list()).map(({ name }) => name).join());
  await startDaemon().catch((error) => console.log(error.code));
  await pvm.send(pvm.tid, 1, "to myself");
  console.log((await pvm.recv()).unpackString());
} finally {
  await pvm.halt();
}
console.log("halted");
