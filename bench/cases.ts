// What is measured, against what, and the targets. docs/performance.md describes each case.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../test/support/machine.js";
import { projectRoot } from "../test/support/process.js";
import { drawChart } from "./chart.js";
import type { Case, Comparison, Peer, Trial } from "./compare.js";
import { netpipeMpi, netpipePvm } from "./netpipe.js";
import { observedLatency, observedRate } from "./observation.js";
import { crowd, hugeMessage, mpi, pvm, startUp, typeScriptToFortran, withSharedMemory } from "./trials.js";
import { twoHostBandwidth, twoHostLatency } from "./two-hosts.js";

/** The lead of something that takes 1.5 times as long, which is also the most that counts as flat. */
const WITHIN_HALF_AGAIN = 1 / 1.5;

function row(name: string, unit: string, figure: string, ours: Trial, ...peers: Peer[]): Comparison {
  return { name, unit, figure, ours, peers };
}

function of(...comparisons: Comparison[]): Case {
  return { comparisons };
}

const stock = (is: Trial[], target?: number): Peer => ({ name: "stock", is, target });
const openMpi = (trial: Trial, target?: number): Peer => ({ name: "Open MPI", is: [trial], target });
const limit = (is: number): Peer => ({ name: "limit", is, target: 1 });
const flat = (name: string, trial: Trial): Peer => ({ name, is: [trial], target: WITHIN_HALF_AGAIN });

/** One program three ways: ours on the default route, and stock on each of its two. */
function contest(file: string, args: (route: string) => string[]): { ours: Trial; stock: Trial[] } {
  return {
    ours: pvm("ours", file, args("default")),
    stock: ["default", "direct"].map((route) => pvm("stock", file, args(route))),
  };
}

function basic(name: string, title: string, unit: string, target: number, ...peers: Peer[]) {
  const trials = contest("pvmbench.c", (route) => [name, route]);
  return { ...trials, row: row(title, unit, name, trials.ours, stock(trials.stock, target), ...peers) };
}

const latency = basic("latency", "latency, one double", "µs", 25, openMpi(mpi("latency", 2), 0.4));
const bandwidth = basic("bandwidth", "bandwidth, 1 MiB", "MB/s", 25, openMpi(mpi("bandwidth", 2), 0.4));
const backlog = basic("backlog", "backlog of 20,000", "µs", 50);

function typeScript(): Case {
  const [small, large] = [typeScriptToFortran("latency"), typeScriptToFortran("bandwidth")];
  return of(
    row("TypeScript to Fortran, latency", "µs", "latency", small, stock(latency.stock, 4)),
    row("TypeScript to Fortran, bandwidth", "MB/s", "bandwidth", large, stock(bandwidth.stock, 15)),
    row("TypeScript event loop, delay", "ms", "delay", small, limit(10)),
  );
}

function stockBinaries(): Case {
  const onOurDaemon = (name: string): Trial => pvm("stock", "pvmbench.c", [name, "default"], "ours");
  const daemon = ([trial]: Trial[], target: number): Peer => ({ name: "stock pvmd", is: [trial], target });
  return of(
    row(
      "stock binary, latency",
      "µs",
      "latency",
      onOurDaemon("latency"),
      daemon(latency.stock, WITHIN_HALF_AGAIN),
    ),
    row("stock binary, bandwidth", "MB/s", "bandwidth", onOurDaemon("bandwidth"), daemon(bandwidth.stock, 1)),
  );
}

function netpipe(): Case {
  const [ours, theirs] = [netpipePvm("ours"), netpipePvm("stock")];
  const at = (name: string, bytes: number): Comparison =>
    row(`NetPIPE, ${name}`, "MB/s", `${bytes}`, ours, stock([theirs]), openMpi(netpipeMpi));
  return {
    comparisons: [at("8 bytes", 8), at("1 MiB", 2 ** 20)],
    report(medianOf) {
      const chart = drawChart("NetPIPE between two tasks on one host", [
        { name: "pvm-ts", colour: "#0072b2", speeds: medianOf(ours) },
        { name: "Open MPI", colour: "#e69f00", speeds: medianOf(netpipeMpi) },
        { name: "stock PVM", colour: "#777777", speeds: medianOf(theirs) },
      ]);
      writeFileSync(join(projectRoot, "docs/netpipe.svg"), chart);
    },
  };
}

function heat(tasks: number): Comparison {
  const trials = contest("heat.f", (route) => [route, `${tasks}`]);
  return row(`heat solver, ${tasks} tasks`, "ms", "heat", trials.ours, stock(trials.stock));
}

function allToAll(): Case {
  const trials = contest("scale.c", (route) => ["alltoall", route, "64"]);
  const ours = withSharedMemory(trials.ours);
  return of(
    row("all-to-all, 64 tasks", "ms", "exchange", ours, stock(trials.stock, 1)),
    row("all-to-all, shared memory", "MiB", "shared", ours, limit(256)),
  );
}

function crowds(): Case {
  const [hundred, thousand] = [crowd(100), crowd(1000, 3)];
  return of(
    row("1,000 tasks, waiting", "% core", "idle", thousand, limit(1)),
    row("1,000 tasks, per spawn", "µs", "spawn", thousand, flat("100 tasks", hundred)),
    row("1,000 tasks, per message", "µs", "message", thousand, flat("100 tasks", hundred)),
  );
}

function daemon(): Case {
  const pvmd = startUp(join(root, "lib/pvmd"), ["-nlocalhost"]);
  const node = startUp(process.execPath, ["-e", "console.log(); setTimeout(() => {}, 9000)"]);
  return of(
    row("idle daemon, memory", "MiB", "memory", pvmd, limit(80)),
    row("daemon, start", "ms", "ready", pvmd, { name: "bare Node", is: [node], target: 1 / 3 }),
  );
}

function gibibyte(): Case {
  const trial = hugeMessage(1024);
  return of(
    row("1 GiB message, peak memory", "MiB", "peak", trial, limit(3.5 * 1024)),
    row("1 GiB message, memory kept", "MiB", "kept", trial, limit(64)),
  );
}

const longBacklog = pvm("ours", "pvmbench.c", ["backlog", "default", "200000"]);

export const cases: Record<string, Case> = {
  latency: of(latency.row),
  bandwidth: of(bandwidth.row),
  rate: of(basic("rate", "rate, one int", "msg/s", 30).row),
  barrier: of(basic("barrier", "barrier, 8 tasks", "µs", 5, openMpi(mpi("barrier", 8), 1)).row),
  reduce: of(basic("reduce", "reduce and barrier, 8 tasks", "µs", 10).row),
  spawn: of(basic("spawn", "spawn, per task", "µs", 2).row),
  backlog: of(
    backlog.row,
    row("backlog of 200,000", "µs", "backlog", longBacklog, flat("20,000", backlog.ours)),
  ),
  typescript: typeScript(),
  "stock-binaries": stockBinaries(),
  netpipe: netpipe(),
  heat: of(heat(2), heat(16)),
  "all-to-all": allToAll(),
  crowd: crowds(),
  daemon: daemon(),
  gibibyte: gibibyte(),
  "observed-latency": observedLatency,
  "observed-rate": observedRate,
  "hosts-latency": twoHostLatency,
  "hosts-bandwidth": twoHostBandwidth,
};
