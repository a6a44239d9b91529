// Prints what the generated TypeScript makes of bad messages and bad values.
import { enroll } from "pvm-ts";

const { Small, Label, Numbers } = await import(process.argv[2]);
await using pvm = await enroll();

async function report(action) {
  try {
    await action();
    console.log("PvmOk");
  } catch (error) {
    console.log(error.code, /[A-Z][a-z]+\.[a-z]+/.exec(error.message)?.[0]);
  }
}

const messages = [
  [3, "abcd\0"],
  [4, "abcd\0"],
  [-1, "abcd\0"],
  [2147483647, "abcd\0"],
  [3, "abcde\0"],
  [3, ""],
  [3, "abcde"],
] as const;
for (const [n, text] of messages) {
  const x = new Int32Array(n < 0 || n > 8 ? 0 : n);
  await pvm.send(pvm.tid, Small.tag, [Int32Array.of(n), x, Int32Array.of(text.length), Buffer.from(text)]);
  await report(() => pvm.recv(Small));
}

const small = { n: 1, x: Int32Array.of(7), text: "" };
const numbers = { s: 1, l: 1n, d: 1, z: { re: 1, im: 2 }, v: new Float32Array(2), m: [new Int32Array(1)] };
const values = [
  [Small, { ...small, n: 4, x: new Int32Array(4) }],
  [Small, { ...small, text: "ééé" }],
  [Small, { ...small, n: 2 }],
  [Small, { ...small, x: Float64Array.of(7) }],
  [Small, { ...small, text: "a\0b" }],
  [Label, { text: "abcde" }],
  [Numbers, numbers],
  [Numbers, { ...numbers, s: 40000 }],
  [Numbers, { ...numbers, s: 1.5 }],
  [Numbers, { ...numbers, l: 1 }],
  [Numbers, { ...numbers, d: undefined }],
  [Numbers, { ...numbers, z: 1 }],
  [Numbers, { ...numbers, v: new Float32Array(3) }],
  [Numbers, { ...numbers, v: undefined }],
  [Numbers, { ...numbers, m: [] }],
];
for (const [type, value] of values) await report(() => pvm.send(pvm.tid, type, value));
