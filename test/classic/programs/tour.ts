// Uses each kind of parameter once, and prints what came back.
import * as pvm from "pvm-ts/classic";

const seen: Record<string, unknown> = {};
const me = pvm.pvm_mytid();
const thrown = (call: () => unknown) => {
  try {
    return call();
  } catch (error) {
    return String(error);
  }
};
function post(tag: number, value: number) {
  pvm.pvm_initsend(pvm.PvmDataDefault);
  pvm.pvm_pkint(Int32Array.of(value), 1, 1);
  pvm.pvm_send(me, tag);
}
function unpackInt() {
  const value = new Int32Array(1);
  pvm.pvm_upkint(value, 1, 1);
  return value[0];
}

pvm.pvm_initsend(pvm.PvmDataRaw);
pvm.pvm_pkdouble(Float64Array.of(1, 2, 3), 2, 2);
pvm.pvm_pklong(BigInt64Array.of(-(2n ** 40n)), 1, 1);
pvm.pvm_pkstr("héllo");
pvm.pvm_packf("%d %lf %2d", 7, { double: 0.5 }, Int32Array.of(8, 9));
pvm.pvm_send(me, 1);
const bufid = pvm.pvm_recv(me, 1);
const [doubles, long, ints, text] = [new Float64Array(3), new BigInt64Array(1), new Int32Array(3), [""]];
pvm.pvm_upkdouble(doubles, 2, 1);
pvm.pvm_upklong(long, 1, 1);
pvm.pvm_upkstr(text);
pvm.pvm_unpackf("%d %lf %2d", ints, doubles.subarray(2), ints.subarray(1));
seen.packed = [...doubles, String(long[0]), ...text, ...ints];

const [tag, header]: [number[], pvm.PvmMInfo[]] = [[], []];
pvm.pvm_bufinfo(bufid, null, tag, null);
pvm.pvm_getminfo(bufid, header);
pvm.pvm_setminfo(bufid, { ...header[0], wid: 5 });
seen.header = [tag[0], header[0].src === me, pvm.pvm_getmwid(bufid)];

const [hosts, tasks, siblings, clock]: [pvm.PvmHostInfo[][], pvm.PvmTaskInfo[][], number[][], pvm.Timeval[]] =
  [[], [], [], []];
pvm.pvm_config(null, null, hosts);
pvm.pvm_tasks(me, null, tasks);
pvm.pvm_siblings(siblings);
pvm.pvm_hostsync(hosts[0][0].hi_tid, clock, null);
seen.lists = [
  hosts[0][0].hi_name,
  tasks[0][0].ti_pid === process.pid,
  siblings[0][0] === me,
  clock[0].tv_sec > 1e9,
];

const classes: pvm.PvmMboxInfo[][] = [];
for (let copy = 0; copy < 2; copy++) pvm.pvm_putinfo("jobs", pvm.pvm_getsbuf(), pvm.PvmMboxMultiInstance);
pvm.pvm_getmboxinfo("jobs", null, classes);
seen.mailbox = classes[0].map(({ mi_name, mi_indices }) => [mi_name, mi_indices]);

const handled: number[] = [];
pvm.pvm_addmhf(-1, 2, pvm.PvmBaseContext, () => void handled.push(unpackInt()));
post(2, 20);
post(3, 30);
post(4, 40);
post(5, 50);
pvm.pvm_recv(me, 5);
const standard = pvm.pvm_recvf((id) => (pvm.pvm_bufinfo(id, null, tag, null), tag[0]));
pvm.pvm_recv(-1, -1);
seen.callbacks = [
  handled,
  unpackInt(),
  typeof pvm.pvm_recvf(standard),
  pvm.pvm_trecv(me, 9, { tv_sec: 0, tv_usec: 1000 }),
];

const mask = [""];
pvm.pvm_settmask(pvm.PvmTaskChild, "A");
pvm.pvm_gettmask(pvm.PvmTaskChild, mask);
seen.texts = [mask[0].slice(0, 3), pvm.pvm_version()];

pvm.pvm_joingroup("pair");
pvm.pvm_catchout("stderr");
const child = new Int32Array(1);
pvm.pvm_spawn("partner", ["11"], pvm.PvmTaskDefault, null, 1, child);
pvm.pvm_notify(pvm.PvmTaskExit, 6, 1, child);
pvm.pvm_barrier("pair", 2);
const [sum, digits, both] = [Int32Array.of(3), Int32Array.of(3), new Int32Array(2)];
pvm.pvm_reduce(pvm.PvmSum, sum, 1, pvm.PVM_INT, 1, "pair", 0);
pvm.pvm_reduce(
  (_, x: Int32Array, y: Int32Array) => void (x[0] ^= y[0]),
  digits,
  1,
  pvm.PVM_INT,
  2,
  "pair",
  0,
);
seen.shortRoot = thrown(() => pvm.pvm_gather(sum, sum, 1, pvm.PVM_INT, 3, "pair", 0));
pvm.pvm_gather(both, sum, 1, pvm.PVM_INT, 3, "pair", 0);
pvm.pvm_barrier("pair", 2);
seen.collectives = [...sum, ...digits, ...both, pvm.pvm_recv(-1, 6) > 0];

seen.refused = [
  thrown(() => pvm.pvm_upkdouble(doubles, 2, 3)),
  thrown(() => pvm.pvm_pkcplx(new Float32Array(3), 2, 1)),
  thrown(() => pvm.pvm_psend(me, 1, ints, 3, pvm.PVM_DOUBLE)),
  thrown(() => pvm.pvm_addhosts([], 1, child)),
];
pvm.pvm_exit();
console.log(JSON.stringify(seen));
