// npm run bench [-- CASE...]: measures pvm-ts beside stock PVM and Open MPI, and prints a table.

import buildEverything from "../test/support/global-setup.js";
import { formatTable, type Row } from "./report.js";

buildEverything();
// These read the location of the tree that was just built.
const { cases } = await import("./cases.js");
const { compare } = await import("./compare.js");
const { stopRunningMachine } = await import("./machines.js");

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(cases);
const unknown = names.filter((name) => !Object.hasOwn(cases, name));
if (unknown.length > 0) {
  console.error(`No case is called ${unknown.join(" or ")}. The cases: ${Object.keys(cases).join(" ")}`);
  process.exit(2);
}

const rows: Row[] = [];

for (const signal of ["SIGINT", "SIGTERM"])
  process.once(signal, () => {
    console.log(formatTable(rows));
    void stopRunningMachine().then(() => process.exit(1));
  });

for (const name of names) {
  const started = performance.now();
  try {
    rows.push(...(await compare(cases[name])));
    console.error(`${name}: ${((performance.now() - started) / 1000).toFixed(0)} s`);
  } catch (error) {
    console.error(`${name} failed: ${error instanceof Error ? error.message : error}`);
    process.exitCode = 1;
  }
}
console.log(formatTable(rows));
