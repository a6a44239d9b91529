import { hostOf, isTask } from "../wire/tid.js";
import type { Daemon } from "./daemon.js";
import type { Signal } from "./peers.js";

/** Tells services when a task on any host has ended. The news travels behind the task's last message. */
export class Exits {
  private readonly watchers = new Map<number, Set<() => void>>();
  /** For each task here, the other hosts that wait for its end. */
  private readonly watchingHosts = new Map<number, Set<number>>();
  private readonly subscribe: Signal<number>;
  private readonly report: Signal<number>;

  constructor(private readonly daemon: Daemon) {
    const { peers, events } = daemon;
    this.report = peers.signal("exit.report", (tid) => this.fire(tid));
    this.subscribe = peers.signal("exit.subscribe", (tid, host) => {
      if (!this.livesHere(tid)) return this.report(host, tid);
      this.watchingHosts.set(tid, (this.watchingHosts.get(tid) ?? new Set<number>()).add(host));
    });
    events.on("taskEnded", ({ tid }) => {
      for (const host of this.watchingHosts.get(tid) ?? []) this.report(host, tid);
      this.watchingHosts.delete(tid);
      this.fire(tid);
    });
    events.on("hostLost", (host) => {
      for (const tid of [...this.watchers.keys()]) if (hostOf(tid) === host.tid) this.fire(tid);
    });
  }

  /**
   * Calls `ended` once, when the task ends or its host is lost. If that has happened already, the call
   * comes soon, but never before this returns.
   * @returns A function that cancels the watch.
   */
  watch(tid: number, ended: () => void): () => void {
    const { hosts } = this.daemon;
    const watcher = (): void => ended();
    const watchers = this.watchers.get(tid) ?? new Set();
    if (!this.watchers.has(tid)) {
      this.watchers.set(tid, watchers);
      const remote = isTask(tid) && !hosts.isLocal(tid) && hosts.get(tid);
      if (remote) this.subscribe(tid, tid);
      else if (!this.livesHere(tid)) process.nextTick(() => this.fire(tid));
    }
    watchers.add(watcher);
    return () => void watchers.delete(watcher);
  }

  livesHere(tid: number): boolean {
    return this.daemon.tasks.get(tid) !== undefined || this.daemon.router.isInternal(tid);
  }

  private fire(tid: number): void {
    const watchers = this.watchers.get(tid) ?? [];
    this.watchers.delete(tid);
    for (const watcher of watchers) watcher();
  }
}
