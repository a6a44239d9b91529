// Each of these makes one run and gives its figures.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { root } from "../test/support/machine.js";
import { projectRoot, until } from "../test/support/process.js";
import type { Trial } from "./compare.js";
import {
  mpirun,
  onMachine,
  outputOf,
  parseFigures,
  program,
  scratch,
  type Installation,
  type Machine,
} from "./machines.js";
import {
  peakRise,
  privateMemory,
  processesOf,
  processorSeconds,
  residentMemory,
  sharedMemory,
  sum,
} from "./usage.js";

/** Runs a program and reads the figures that it prints. */
export function pvm(lib: Installation, file: string, args: string[], daemon = lib): Trial {
  return async () => {
    const path = await program(file, lib);
    return onMachine(daemon, async (machine) => parseFigures(outputOf(await machine.run(path, args))));
  };
}

export function withSharedMemory(trial: Trial): Trial {
  return async () => {
    let figures = {};
    const shared = await peakRise(sharedMemory, async () => (figures = await trial()));
    return { ...figures, shared };
  };
}

export function mpi(name: string, tasks: number): Trial {
  return async () => parseFigures(await mpirun(tasks, [await program("mpibench.c", "mpi"), name]));
}

export function typeScriptToFortran(name: "latency" | "bandwidth"): Trial {
  const loader = join(projectRoot, "dist/task/loader.js");
  const folder = join(projectRoot, "bench/typescript");
  return () =>
    onMachine("ours", async (machine) => {
      await machine.build(join(folder, "echo.f"), { flags: ["-O2"] });
      const ended = await machine.run(process.execPath, [
        "--import",
        loader,
        join(folder, "master.ts"),
        name,
      ]);
      return { [name]: Number(outputOf(ended)), delay: Number(/([\d.]+) ms/.exec(ended.stderr)?.[1]) };
    });
}

/** Starts scale.c, which stands still at each of its stages until it is told to go on. */
async function startScale(machine: Machine, name: string, size: number) {
  const { child, output, ended } = machine.start(await program("scale.c", "ours"), [
    name,
    "default",
    `${size}`,
  ]);
  const goOn = (): boolean => child.stdin.write("\n");
  return {
    goOn,
    async reached(stage: string): Promise<void> {
      await until(() => output.stdout.includes(`hold ${stage}`) || child.exitCode !== null);
      if (child.exitCode !== null) outputOf(await ended);
    },
    async finish(): Promise<string> {
      goOn();
      return outputOf(await ended);
    },
  };
}

export function crowd(tasks: number, idleSeconds = 0): Trial {
  return () =>
    onMachine("ours", async (machine) => {
      const scale = await startScale(machine, "crowd", tasks);
      await scale.reached("waiting");
      await sleep(200);
      const processes = processesOf(machine.dir);
      const before = sum(processes.map(processorSeconds));
      await sleep(1000 * idleSeconds);
      const idle = (100 * (sum(processes.map(processorSeconds)) - before)) / idleSeconds;
      return { ...parseFigures(await scale.finish()), idle };
    });
}

export function hugeMessage(mebibytes: number): Trial {
  return () =>
    onMachine("ours", async (machine) => {
      const scale = await startScale(machine, "huge", mebibytes);
      await scale.reached("before");
      const processes = processesOf(machine.dir);
      const inUse = (): number => sharedMemory() + sum(processes.map(privateMemory));
      const before = inUse();
      scale.goOn();
      const peak = await peakRise(inUse, () => scale.reached("after"));
      await sleep(1000);
      const kept = Math.max(inUse() - before, 0);
      await scale.finish();
      return { peak, kept };
    });
}

/** Milliseconds until a command's first output, and its memory once it has settled. */
export function startUp(command: string, args: string[]): Trial {
  return async () => {
    const env = { ...process.env, PVM_ROOT: root, PVM_TMP: mkdtempSync(join(scratch, "start-")) };
    const started = performance.now();
    const child = spawn(command, args, { env, stdio: ["ignore", "pipe", "inherit"] });
    const exited = once(child, "exit");
    const failed = exited.then(() => Promise.reject(new Error(`${command} ended`)));
    await Promise.race([once(child.stdout, "data"), failed]);
    const ready = performance.now() - started;
    await sleep(500);
    const memory = sum(processesOf(env.PVM_TMP).map(residentMemory));
    child.kill();
    await exited;
    return { ready, memory };
  };
}
