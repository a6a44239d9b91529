import { once } from "node:events";
import { Command, InvalidArgumentError } from "commander";
import type { Site } from "../../monitor/server/http.js";
import { Interruption } from "../../toolchain/interruption.js";
import type { Watcher } from "../../toolchain/run.js";

export function monitorCommand(): Command {
  return new Command("monitor")
    .description("show the running machine, or a recorded run, on a web page")
    .argument("[file]", "a trace that `pvm-ts run --trace` wrote")
    .option("--port <number>", "serve on this port of 127.0.0.1 (default: a free one)", parsePort)
    .action((file: string | undefined, { port = 0 }: { port?: number }) =>
      file === undefined ? showMachine(port) : showTrace(file, port),
    );
}

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65535)
    throw new InvalidArgumentError("A port is a number up to 65535.");
  return Number(text);
}

async function showMachine(port: number): Promise<void> {
  const { attach } = await import("../../monitor/attach.js");
  const { LiveMachine } = await import("../../monitor/server/live.js");
  const { serveSite } = await import("../../monitor/server/site.js");
  await using attachment = await attach();
  const machine = new LiveMachine(attachment);
  await serveUntilInterrupted(await serveSite(machine, port), machine.ended);
}

/** Serves the page during a run, and after it until Ctrl-C. Returns the run's status. */
export async function showRun(run: (watcher: Watcher) => Promise<number>): Promise<number> {
  const { attach } = await import("../../monitor/attach.js");
  const { LiveMachine } = await import("../../monitor/server/live.js");
  const { serveSite } = await import("../../monitor/server/site.js");
  using interruption = new Interruption();
  let site: Site | undefined;
  try {
    const status = await run(async (env) => {
      const machine = new LiveMachine(await attach(env));
      // The program matters more than the picture of it.
      const ended = machine.ended.catch((error) =>
        console.error(`pvm-ts: the monitor has stopped: ${error}`),
      );
      site = await serveSite(machine, 0);
      console.error(`pvm-ts: the monitor is at ${site.url}`);
      return { finish: () => ended };
    });
    if (site && !interruption.signal.aborted) {
      console.error(`pvm-ts: the program has ended. ${site.url} stays until Ctrl-C.`);
      await once(interruption.signal, "abort");
    }
    return status;
  } finally {
    site?.close();
  }
}

async function showTrace(file: string, port: number): Promise<void> {
  const { readTrace } = await import("../../monitor/trace-file.js");
  const { serveReplay } = await import("../../monitor/server/replay.js");
  await serveUntilInterrupted(await serveReplay(readTrace(file), port));
}

async function serveUntilInterrupted(site: Site, machineEnded?: Promise<void>): Promise<void> {
  using interruption = new Interruption();
  const interrupted = once(interruption.signal, "abort");
  console.log(site.url);
  console.error("Open that address in a browser. Ctrl-C ends the monitor.");
  try {
    await Promise.race([interrupted, machineEnded ?? interrupted]);
    if (!interruption.signal.aborted) console.error("The machine has halted. The page stays until Ctrl-C.");
    await interrupted;
  } finally {
    site.close();
  }
}
