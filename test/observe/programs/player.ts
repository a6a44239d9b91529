// Does the steps in its arguments, as actor.c does.
import { enroll } from "pvm-ts";

const types = { int: Int32Array, float: Float32Array, double: Float64Array };

await using pvm = await enroll();
let peer = pvm.parent;
let message;
for (const step of process.argv.slice(2)) {
  const [name, text = ""] = step.split(/:(.*)/);
  const [first, ...rest] = text.split(name === "spawn" ? "," : "=");
  const number = Number(first);
  if (name === "spawn") [peer] = await pvm.spawn(first, { args: rest });
  if (name === "send")
    await pvm.send(peer, number, (packer) => rest[0] && packer.pack(new types[rest[0]](1)));
  if (name === "recv") message = await pvm.recv({ from: peer, tag: number });
  if (name === "upk") message.unpack(types[first], 1);
  if (name === "exited") await pvm.exited(peer);
  if (name === "say") console.log(first);
  if (name === "later") setTimeout(() => pvm.send(peer, number), 2000);
  if (name === "quietly") setTimeout(() => pvm.send(peer, number), 2000).unref();
  if (name === "pong")
    for (let turn = 0; turn < number; turn++) {
      await pvm.recv({ from: peer, tag: 1 });
      await pvm.send(peer, 1);
    }
}
