import { enroll } from "pvm-ts";
import { greeting } from "./words.js";

await using pvm = await enroll();
if (pvm.parent) {
  console.log(greeting);
  await pvm.send(pvm.parent, 1);
} else {
  await pvm.spawn("main", { host: "b" });
  await pvm.recv();
}
