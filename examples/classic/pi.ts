// TypeScript joins the group; the Fortran library then reduces over it, as the same task.
//
//   pvm-ts f77 -shared -fPIC integrate.f -o libintegrate.so
//   pvm-ts run pi.ts -- libintegrate.so
import { resolve } from "node:path";
import * as pvm from "pvm-ts/classic";

const TASKS = 3;
const STRIPS = 1_000_000;

const path = resolve(process.argv[2]);
const quad = pvm.loadLibrary(path).func("void quad_(int *n, _Out_ double *total)");

const me = pvm.pvm_joingroup("quad");
if (me === 0) {
  const tids = new Int32Array(TASKS - 1);
  const started = pvm.pvm_spawn("pi", [path], pvm.PvmTaskDefault, null, tids.length, tids);
  if (started < tids.length) throw new Error(`only ${started} workers started`);
}
pvm.pvm_barrier("quad", TASKS);

const total = new Float64Array(1);
quad([STRIPS], total);
if (me === 0) console.log(`pi is ${total[0].toFixed(9)}, from ${TASKS} tasks`);

pvm.pvm_barrier("quad", TASKS);
pvm.pvm_exit();
