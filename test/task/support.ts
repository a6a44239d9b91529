import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { enroll } from "../../src/task/index.js";
import { startMachine } from "../support/machine.js";
import { projectRoot } from "../support/process.js";

export const daemons = ["ours", "stock"];
export const loader = join(projectRoot, "dist/task/loader.js");
export const program = (name) => join(import.meta.dirname, "programs", name);
export const ints = (...values) => Int32Array.from(values);
export const firstInt = (message) => message.unpack(Int32Array, 1)[0];

/** A machine that the test's own process can join, any number of times. */
export async function startTaskMachine(options = {}) {
  // A daemon that stops signals its tasks, and stock's counts one that left a moment before.
  const survive = () => {};
  process.on("SIGTERM", survive);
  onTestFinished(() => void process.off("SIGTERM", survive));
  const machine = await startMachine(options);
  return {
    ...machine,
    async join({ env = {}, ...enrollOptions } = {}) {
      const task = await enroll({ ...enrollOptions, env: { ...machine.env, ...env } });
      onTestFinished(() => task.exit());
      return task;
    },
    /** Copies a script out of the project, where it finds neither a package.json nor node_modules. */
    install(name) {
      copyFileSync(program(name), join(machine.dir, name));
      return join(machine.dir, name);
    },
    runScript(name, args = [], runOptions = {}) {
      return machine.run(process.execPath, ["--import", loader, this.install(name), ...args], runOptions);
    },
  };
}

export const pvmError = (code, text = "") =>
  expect.objectContaining({ name: "PvmError", code, message: expect.stringContaining(text) });

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}
