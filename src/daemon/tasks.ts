import { Library } from "../api/observation.js";
import { formatTid, localNumberOf, MAX_LOCAL_NUMBER } from "../wire/tid.js";
import type { Daemon } from "./daemon.js";
import { NO_SINK, Task, type Ending, type TaskOrigin } from "./task.js";

/** The highest local numbers are kept for tasks inside the daemon. */
export const FIRST_INTERNAL_NUMBER = MAX_LOCAL_NUMBER - 15;

/** Cookies lie above every pid, since either may name a spawned task. */
const FIRST_COOKIE = 10_000_000;

/**
 * A spawned task that has left ends with its process, so that files it writes on the way out are
 * complete when the notice comes. One that keeps running ends after this long.
 */
const LEAVING_MS = 250;

/** The debug mask's bit for task states. */
const DEBUG_TASKS = 4;

export interface Identity {
  readonly pid: number;
  /** The value of PVMEPID, or 0. */
  readonly cookie: number;
  readonly name: string;
}

/** The tasks of this host, from creation to end. */
export class Tasks {
  private readonly table = new Map<number, Task>();
  /** Spawned tasks, by cookie and by the pid of the process started. */
  private readonly spawned = new Map<number, Task>();
  private readonly cookies = new Map<Task, number>();
  private readonly timers = new Map<Task, NodeJS.Timeout>();
  private lastNumber = 0;
  /** Starts anywhere, so that a PVMEPID left over from another machine claims no task of this one. */
  private lastCookie = FIRST_COOKIE + Math.floor(Math.random() * 1e9);

  constructor(private readonly daemon: Daemon) {}

  get size(): number {
    return this.table.size;
  }

  get(tid: number): Task | undefined {
    return this.table.get(tid);
  }

  all(): Task[] {
    return [...this.table.values()].filter((task) => task.state !== "launching");
  }

  /** All but observers, of which a program must never learn. */
  visible(): Task[] {
    return this.all().filter((task) => task.library !== Library.observer);
  }

  /** An observer takes a reserved number and has no pid, so it shifts no TID and is never signalled. */
  enrolObserver(): Task | undefined {
    for (let number = FIRST_INTERNAL_NUMBER; number < MAX_LOCAL_NUMBER; number++) {
      const tid = this.daemon.hosts.self.tid | number;
      if (this.daemon.exits.livesHere(tid)) continue;
      const task = new Task(tid, { parent: 0, name: "", output: NO_SINK, trace: NO_SINK });
      task.state = "enrolled";
      this.table.set(tid, task);
      return task;
    }
    return undefined;
  }

  /** Makes a task for a process that is about to start, and the cookie with which that will claim it. */
  expect(origin: TaskOrigin): { task: Task; cookie: number } | undefined {
    const task = this.create(origin);
    if (!task) return undefined;
    const cookie = (this.lastCookie = this.lastCookie < 2 ** 31 - 1 ? this.lastCookie + 1 : FIRST_COOKIE);
    this.spawned.set(cookie, task);
    this.cookies.set(task, cookie);
    return { task, cookie };
  }

  started(task: Task, pid: number): void {
    task.state = "starting";
    task.pid = task.childPid = pid;
    this.spawned.set(pid, task);
    this.debug(task, `is ${task.name}, started as process ${pid}`);
  }

  /** Forgets a task whose process would not start. Nobody has heard of it. */
  abandon(task: Task): void {
    this.remove(task);
    // Programs assume that their tasks' TIDs are consecutive.
    if (localNumberOf(task.tid) === this.lastNumber) this.lastNumber--;
  }

  /** The task that a new connection becomes, or undefined if no TID is free. */
  enrol({ pid, cookie, name }: Identity): Task | undefined {
    const known = this.spawned.get(cookie || pid);
    if (known?.state === "leaving") this.end(known);
    const task =
      known?.state === "starting"
        ? known
        : this.create(this.daemon.roles.withTracer({ parent: 0, name, output: NO_SINK, trace: NO_SINK }));
    if (!task) return undefined;
    task.state = "enrolled";
    task.pid = pid;
    this.debug(task, `has enrolled from process ${pid}`);
    if (task !== known) this.daemon.events.emit("taskJoined", task);
    return task;
  }

  /** The task has sent TM_EXIT, or its connection has closed. */
  leave(task: Task): void {
    if (task.state !== "enrolled") return;
    task.state = "leaving";
    if (task.childPid === 0 || task.pid !== task.childPid) return this.end(task);
    // A busy daemon's timers run before it looks at its children again.
    const timer = setTimeout(() => setImmediate(() => this.end(task)), LEAVING_MS);
    this.timers.set(task, timer);
  }

  /** The process that was started for the task has ended. A wrapper's child may live on as the task. */
  processEnded(task: Task, ending: Ending): void {
    if (this.spawned.get(task.childPid) === task) this.spawned.delete(task.childPid);
    if (task.state === "enrolled" && task.childPid !== 0 && task.pid !== task.childPid) return;
    task.ending = ending;
    task.connection?.drain();
    task.connection?.close();
    this.end(task);
  }

  end(task: Task): void {
    if (task.state === "ended") return;
    this.remove(task);
    this.debug(task, `has ended with status 0x${task.ending.status.toString(16)}`);
    this.daemon.events.emit("taskEnded", task);
  }

  private create(origin: TaskOrigin): Task | undefined {
    for (let tries = 1; tries < FIRST_INTERNAL_NUMBER; tries++) {
      this.lastNumber = (this.lastNumber % (FIRST_INTERNAL_NUMBER - 1)) + 1;
      const tid = this.daemon.hosts.self.tid | this.lastNumber;
      if (this.table.has(tid)) continue;
      const task = new Task(tid, origin);
      this.table.set(tid, task);
      return task;
    }
    return undefined;
  }

  private remove(task: Task): void {
    // An open connection still owes the task its reply to TM_EXIT.
    if (!task.connection) task.outbox.close();
    task.state = "ended";
    this.table.delete(task.tid);
    for (const key of [this.cookies.get(task) ?? 0, task.childPid])
      if (this.spawned.get(key) === task) this.spawned.delete(key);
    this.cookies.delete(task);
    clearTimeout(this.timers.get(task));
    this.timers.delete(task);
  }

  private debug(task: Task, text: string): void {
    if (this.daemon.settings.debugMask & DEBUG_TASKS) this.daemon.log(`${formatTid(task.tid)} ${text}`);
  }
}
