// deaf.ts inside|outside: prints its tid, and waits for something that never comes.

import { enroll } from "pvm-ts";

const pvm = await enroll();
console.log(pvm.tid);
if (process.argv[2] === "inside") await pvm.exited(pvm.tid);
else setInterval(() => {}, 1000);
