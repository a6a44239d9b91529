import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";
import { startMachine } from "../support/machine.js";
import { until } from "../support/process.js";

export const program = (file) => fileURLToPath(new URL(`programs/${file}`, import.meta.url));

/** A running member.c. Calls name the group "g" unless the command has a second word that is no number. */
export function startMember(machine, path) {
  const { child, output, ended } = machine.start(path);
  let calls = 0;
  const lines = () => output.stdout.split("\n").slice(0, -1);
  const result = () => until(() => lines()[2 * calls - 1]);
  const begin = (call, ...numbers) => {
    calls++;
    child.stdin.write(`${call.includes(" ") ? call : `${call} g`} ${numbers.join(" ")}\n`);
  };
  const isWaiting = () => lines().length === 2 * calls - 1;
  return {
    result,
    isWaiting,
    call: (...command) => (begin(...command), result()),
    /** Begins a call that cannot finish yet, and returns once the task has gone to sleep in it. */
    async block(...command) {
      begin(...command);
      await until(() => isWaiting() && /\) S /.test(readFileSync(`/proc/${child.pid}/stat`, "utf8")));
    },
    kill: () => (child.kill("SIGKILL"), ended),
  };
}

/** A machine with a group whose members are linked with `libs`, with tids and instances in that order. */
export async function startGroup(libs, daemon = "ours", options = {}) {
  const machine = await startMachine({ daemon, ...options });
  const paths = {};
  const another = async (lib = "ours") => {
    paths[lib] ??= await machine.build(program("member.c"), { lib, name: `member-${lib}` });
    return startMember(machine, paths[lib]);
  };
  const members = [];
  for (const lib of libs) {
    const member = await another(lib);
    expect(await member.call("join")).toBe(`${members.length}`);
    members.push(member);
  }
  return { machine, members, another };
}

export const all = (members, ...command) => Promise.all(members.map((member) => member.call(...command)));
export const results = (members) => Promise.all(members.map((member) => member.result()));
