// The TypeScript peer of formats.c.

import { enroll } from "pvm-ts";

const [TYPED, RAW, VERDICT] = [1, 2, 3];
const ROUNDS = 50;
const twice = (value) => value + value;

await using pvm = await enroll();
for (let round = 0; round < ROUNDS; round++) {
  const sample = await pvm.recv({ tag: TYPED });
  await pvm.send(pvm.parent, TYPED, [
    sample.unpack(Int8Array, 3),
    sample.unpack(Int16Array, 1).map(twice),
    sample.unpack(Int32Array, 1).map(twice),
    sample.unpack(BigInt64Array, 1).map(twice),
    sample.unpack(Float32Array, 3).map(twice),
    sample.unpack(Float64Array, 3).map(twice),
    sample.unpackString(),
    sample.unpack(Uint16Array, 1).map(twice),
    sample.unpack(Uint32Array, 1).map(twice),
    sample.unpack(BigUint64Array, 1).map(twice),
  ]);
}

const raw = await pvm.recv({ tag: RAW });
let verdict;
try {
  verdict = raw.unpack(Int32Array, 1);
} catch (error) {
  verdict = Int32Array.of(error.errno);
}
await pvm.send(pvm.parent, VERDICT, verdict);
await pvm.send(pvm.parent, RAW, Int32Array.of(258), { encoding: "raw" });
