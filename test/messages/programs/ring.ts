// Sends each sample round the C, Fortran 77 and Fortran 90 relays, and saves all that comes back.
import { readFileSync, writeFileSync } from "node:fs";
import { deserialize, serialize } from "node:v8";
import { enroll } from "pvm-ts";

const [NEXT, COPY, REPORT] = [1, 2, 3];
const [codecPath, samplesPath, resultsPath] = process.argv.slice(2);
const codec = await import(codecPath);

await using pvm = await enroll();
const relays = [];
for (const name of ["relay-c", "relay-77", "relay-90"]) relays.push(...(await pvm.spawn(name)));
for (const [index, relay] of relays.entries())
  await pvm.send(relay, NEXT, Int32Array.of(relays[index + 1] ?? pvm.tid));

async function bodyOf(from, tag) {
  const message = await pvm.recv({ from, tag });
  return Buffer.from(message.unpack(Uint8Array, message.remaining)).toString("hex");
}

const results = [];
for (const { name, value, raw } of deserialize(readFileSync(samplesPath))) {
  const type = codec[name];
  await pvm.send(pvm.tid, type, value, raw ? { encoding: "raw" } : {});
  await pvm.send(relays[0], type, value, raw ? { encoding: "raw" } : {});
  const bodies = [await bodyOf(pvm.tid, type.tag)];
  const reports = [];
  for (const relay of relays) {
    bodies.push(await bodyOf(relay, COPY));
    reports.push(await bodyOf(relay, REPORT));
  }
  results.push({ bodies, reports, value: (await pvm.recv(type, { from: relays[2] })).value });
}
writeFileSync(resultsPath, serialize(results));
