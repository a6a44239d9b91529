// Makes this process a daemon: its files, its socket, its signals and its end.

import { rmSync } from "node:fs";
import { addressFilePath, logFilePath, temporaryDirectory } from "../wire/address.js";
import { makeTid } from "../wire/tid.js";
import { claimAddressFile, releaseAddressFile } from "./address-file.js";
import type { Daemon } from "./daemon.js";
import { ignoreHangups } from "./linux.js";
import { Listener } from "./listener.js";
import { Log } from "./log.js";
import { createDaemon } from "./services.js";
import { resolveSettings, StartError, type Options } from "./settings.js";
import { Shutdown } from "./shutdown.js";
import { writeStandard } from "./standard-streams.js";

/**
 * Resolves when tasks can enrol. It prints nothing.
 * @param prepare Runs before any task can find the daemon.
 * @throws StartError
 */
export async function startDaemon(options: Options, prepare?: (daemon: Daemon) => void): Promise<Daemon> {
  const settings = resolveSettings(options, process.env);
  const { environment, outputToStdout, untilStdinCloses } = settings;
  const addressFile = addressFilePath(environment);
  const log = new Log(logFilePath(environment), makeTid(settings.hostNumber), settings.maxLogBytes);
  const cannotUseFolder = (error: Error): never => {
    if (error instanceof StartError) throw error;
    throw new StartError(
      `cannot keep files in ${temporaryDirectory(environment)} (PVM_TMP): ${error.message}`,
    );
  };

  process.title = "pvmd3";
  ignoreHangups();
  let stopping = false;
  function shutdown(reason: string): void {
    if (stopping) return;
    stopping = true;
    log.line(`stopping: ${reason}`);
    // First, so that whoever sees a task end can start the next machine.
    releaseAddressFile(addressFile, listener.path);
    void ending.stop().finally(() => process.exit());
  }
  for (const signal of ["SIGTERM", "SIGINT"]) process.on(signal, () => shutdown(signal));

  let listener: Listener;
  try {
    listener = new Listener(temporaryDirectory(environment));
  } catch (error) {
    cannotUseFolder(error as Error);
    throw error;
  }
  process.on("exit", () => {
    releaseAddressFile(addressFile, listener.path);
    listener.remove();
  });

  const daemon = createDaemon(settings, {
    socketPath: listener.path,
    log: (text) => log.line(text),
    warn: (text) => {
      log.line(text);
      if (outputToStdout) writeStandard("stderr", `pvmd: ${text}\n`);
    },
    print: (lines) => (outputToStdout ? writeStandard("stdout", lines) : log.output(lines)),
    shutdown,
  });
  const ending = new Shutdown(daemon);
  process.on("uncaughtExceptionMonitor", (error) => {
    log.line(`stopping on an internal error: ${error.stack}`);
    ending.signalAll("SIGTERM");
  });
  prepare?.(daemon);
  await listener.listen(daemon).catch(cannotUseFolder);
  await claimAddressFile(addressFile, listener.path).catch(cannotUseFolder);

  try {
    log.open();
    if (untilStdinCloses) process.on("exit", () => rmSync(log.path, { force: true }));
  } catch (error) {
    writeStandard("stderr", `pvmd: running without a log: ${(error as Error).message}\n`);
  }
  log.line(`ready on ${settings.name} (${settings.arch}) as process ${process.pid}`);
  if (untilStdinCloses) {
    const stop = (): void => void ending.letTasksFinish().then(() => shutdown("standard input has closed"));
    process.stdin.on("end", stop).on("error", stop).resume();
  }
  return daemon;
}
