import { setTimeout as sleep } from "node:timers/promises";
import type { Daemon } from "./daemon.js";
import { ifHostFails, type Procedure } from "./peers.js";
import { signalProcess } from "./task.js";

/** Workers often have a few lines left to print when the main program ends. */
const FINISH_MS = 1000;
const TERMINATE_MS = 2000;
const POLL_MS = 5;

/** Ending the tasks of this host. */
export class Shutdown {
  private readonly awaitEnd: Procedure<number, void>;

  constructor(private readonly daemon: Daemon) {
    this.awaitEnd = daemon.peers.procedure("shutdown.wait", async (limitMs) => {
      const deadline = performance.now() + limitMs;
      while (this.processes().size > 0 && performance.now() < deadline) await sleep(POLL_MS);
    });
  }

  /** Gives the tasks of every host a moment to end by themselves. */
  async letTasksFinish(): Promise<void> {
    const hosts = this.daemon.hosts.all();
    await Promise.all(hosts.map(({ tid }) => this.awaitEnd(tid, FINISH_MS).catch(ifHostFails(undefined))));
  }

  /** Ends the tasks and takes leave of the other hosts. */
  async stop(): Promise<void> {
    await Promise.race([this.daemon.launcher.close(), sleep(FINISH_MS)]);
    await this.endTasks();
    await this.daemon.feeds.finish();
    // Last, so that the tasks' final output still reaches the master.
    await this.daemon.peers.cluster?.halt();
  }

  private async endTasks(): Promise<void> {
    const { hosts, settings } = this.daemon;
    this.signalAll("SIGTERM");
    this.signalAll("SIGCONT");
    // On a lasting machine a task may catch the signal and carry on, as the caller of pvm_halt often does.
    if (!settings.isPrivate) return;
    await this.awaitEnd(hosts.self.tid, TERMINATE_MS);
    this.signalAll("SIGKILL");
    await this.awaitEnd(hosts.self.tid, TERMINATE_MS);
  }

  signalAll(signal: NodeJS.Signals): void {
    for (const pid of this.processes()) signalProcess(pid, signal);
  }

  private processes(): Set<number> {
    const { tasks, launcher } = this.daemon;
    return new Set(
      [...tasks.all().map((task) => task.pid), ...launcher.children.pids].filter((pid) => pid > 0),
    );
  }
}
