import { messageOf } from "../../message-of.js";
import { errorText, PvmHostFail, PvmNoHost } from "../../api/errors.js";
import { resultsOf, type Commands } from "../session.js";
import { hex } from "../words.js";

export const HOST_WIDTH = 24;

const hostColumn = (name: string): string => name.padStart(HOST_WIDTH);
const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
const successes = (results: readonly number[]): string =>
  `${results.filter((result) => result >= 0).length} successful`;

export const hostCommands: Commands = {
  conf: {
    summary: "List the hosts",
    usage: "",
    arity: [0, 0],
    async run({ task, print }) {
      const hosts = await task.hosts.list();
      const formats = new Set(hosts.map(({ signature }) => signature));
      const row = (name: string, tid: string, arch: string, speed: string, signature: string): void =>
        print(
          `${hostColumn(name)} ${tid.padStart(8)} ${arch.padStart(8)}${speed.padStart(8)} ${signature.padStart(10)}`,
        );
      print(`${counted(hosts.length, "host")}, ${counted(formats.size, "data format")}`);
      row("HOST", "DTID", "ARCH", "SPEED", "DSIG");
      for (const { name, tid, arch, speed, signature } of hosts)
        row(name, hex(tid), arch, String(speed), `0x${hex(signature).padStart(8, "0")}`);
    },
  },
  add: {
    summary: "Start daemons on more hosts",
    usage: "HOST...\nQuote a host to give it hostfile options: add 'node1 lo=me sp=2000'",
    arity: [1, Infinity],
    async run({ task, print }, names) {
      let explanation = "";
      const results = await task.hosts.add(...names).then(
        (hosts) => hosts.map(({ tid }) => tid),
        (error) => {
          explanation = messageOf(error);
          return resultsOf(error);
        },
      );
      print(`${successes(results)}\n${hostColumn("HOST")}     DTID`);
      results.forEach((result, index) =>
        print(`${hostColumn(names[index])} ${(result < 0 ? errorText(result) : hex(result)).padStart(8)}`),
      );
      if (explanation) print(`\n${explanation}`);
    },
  },
  delete: {
    summary: "Take hosts out of the machine, ending their tasks",
    usage: "HOST...",
    arity: [1, Infinity],
    async run({ task, print }, names) {
      const results = await task.hosts.delete(...names).then(() => names.map(() => 0), resultsOf);
      print(`${successes(results)}\n${hostColumn("HOST")}  STATUS`);
      results.forEach((result, index) =>
        print(`${hostColumn(names[index])}  ${result < 0 ? errorText(result) : "deleted"}`),
      );
    },
  },
  mstat: {
    summary: "Say whether hosts are up",
    usage: "HOST...",
    arity: [1, Infinity],
    async run({ task, print }, names) {
      const texts = { up: "ok", absent: errorText(PvmNoHost), unreachable: errorText(PvmHostFail) };
      for (const name of names) print(`${hostColumn(name)}  ${texts[await task.hosts.status(name)]}`);
    },
  },
};
