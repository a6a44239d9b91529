// Starting tasks on this host, by itself or through a tasker.

import { resolve } from "node:path";
import { PvmNoSpawnParent, PvmTaskDebug } from "../api/constants.js";
import { PvmNoFile, PvmOutOfRes, PvmParentNotSet } from "../api/errors.js";
import { formatTid, hostOf } from "../wire/tid.js";
import { Children, type Child } from "./children.js";
import type { Daemon } from "./daemon.js";
import { descriptorLimit, SystemError, type Command } from "./linux.js";
import type { Procedure } from "./peers.js";
import { findProgram, isDirectory } from "./programs.js";
import type { Sink, Task } from "./task.js";
import { Tasker } from "./tasker.js";

/** One host's share of a spawn. */
export interface Launch {
  readonly parent: number;
  readonly file: string;
  readonly flags: number;
  /** Empty for the host's own. */
  readonly directory: string;
  readonly args: readonly Buffer[];
  /** Each is NAME=VALUE. */
  readonly environment: readonly Buffer[];
  readonly output: Sink;
  readonly trace: Sink;
  readonly count: number;
  /** Where this share begins among the `total` tasks of the spawn. */
  readonly firstIndex: number;
  readonly total: number;
  /** Whether a resource manager asked, and so reports the spawn as complete itself. */
  readonly managed: boolean;
}

/** Descriptors kept for the daemon's own files and links, and for tasks started by hand. */
const SPARE_DESCRIPTORS = 48;

const SHORTAGES = ["EAGAIN", "ENOMEM", "EMFILE", "ENFILE", "E2BIG"];
const EXPLANATIONS: Record<string, string> = {
  ENOEXEC: "it is neither a program for this machine nor a script that begins with #!",
  ENOENT: "it, or the interpreter that it names, does not exist (a #! line must not end in CR LF)",
};

export class Launcher {
  /** Starts tasks on a host, and gives a TID or an error for each. */
  readonly launch: Procedure<Launch, number[]>;
  readonly children = new Children();
  private closed = false;
  /** The starts that have not finished, by cookie. */
  private readonly underWay = new Map<number, Promise<unknown>>();
  private readonly processes = new Map<Task, Child>();
  private readonly tasker: Tasker;
  private inherited: [name: string, variable: Buffer][] | undefined;

  constructor(private readonly daemon: Daemon) {
    this.launch = daemon.peers.procedure("launch", (launch) => this.launchHere(launch));
    this.tasker = new Tasker(daemon);
    daemon.events.prependListener("taskEnded", (task) => this.settleOutput(task));
  }

  /**
   * A process may try to enrol before the daemon has heard that it started. This is what it must wait
   * for, if anything. Without a cookie it could be any of those under way.
   */
  unfinishedStart(cookie: number): Promise<unknown> | undefined {
    if (cookie !== 0 || this.underWay.size === 0) return this.underWay.get(cookie);
    return Promise.allSettled(this.underWay.values());
  }

  /** Refuses further tasks. Resolves when every process that it has begun is known. */
  async close(): Promise<void> {
    this.closed = true;
    await this.unfinishedStart(0);
  }

  private async launchHere(launch: Launch): Promise<number[]> {
    const { hosts, output } = this.daemon;
    const command = this.prepare(launch);
    const results: number[] = [];
    while (results.length < launch.count) {
      const result = command
        ? await this.startTask(launch, command, launch.firstIndex + results.length)
        : PvmNoFile;
      // What stopped one copy would stop the rest.
      if (result < 0) return results.concat(new Array<number>(launch.count - results.length).fill(result));
      results.push(result);
    }
    // A collector on a third host must hear of these tasks before it can hear that their parent has ended.
    const collector = launch.output.tid;
    if (collector > 0 && !hosts.isLocal(collector) && hostOf(collector) !== hostOf(launch.parent))
      await output.arrived(launch.output);
    return results;
  }

  private prepare(launch: Launch): Command | undefined {
    const { settings, roles } = this.daemon;
    let directory = resolve(settings.workingDirectory, launch.directory);
    if (!isDirectory(directory)) {
      const usable = [settings.workingDirectory, "/"].find(isDirectory) ?? "/";
      this.daemon.log(`there is no directory ${directory}, so ${launch.file} starts in ${usable}`);
      directory = usable;
    }
    const program = findProgram(settings, launch.file, directory);
    if (typeof program === "string") return void this.complain(launch, program);
    if (launch.flags & PvmTaskDebug && !roles.tasker) {
      const debug = findProgram(settings, settings.debugger, directory);
      if (typeof debug === "string")
        return void this.complain(launch, `no debugger (PVM_DEBUGGER): ${debug}`);
      program.unshift(...debug);
    }
    const leading = [
      ...(launch.directory ? [`PVMSPAWNWD=${launch.directory}`] : []),
      ...((launch.trace.tid === 0 && roles.tracer?.variables) || []),
    ];
    const environment = [...toBytes(leading), ...launch.environment];
    return { path: program[0], args: [...toBytes(program), ...launch.args], environment, directory };
  }

  private async startTask(launch: Launch, command: Command, index: number): Promise<number> {
    const { tasks, roles } = this.daemon;
    if (this.closed) return PvmOutOfRes;
    // Each needs a pipe now and a socket soon; one that could not enrol would only fail later.
    if (2 * (tasks.size + 1) + SPARE_DESCRIPTORS > descriptorLimit())
      return this.complain(
        launch,
        `the daemon may open only ${descriptorLimit()} files (ulimit -n)`,
        PvmOutOfRes,
      );
    const parent = launch.flags & PvmNoSpawnParent ? PvmParentNotSet : launch.parent;
    const origin = { parent, name: launch.file, output: launch.output, trace: launch.trace };
    const expected = tasks.expect(roles.withTracer(origin));
    if (!expected) return this.complain(launch, "this host has no TID left", PvmOutOfRes);
    const { task, cookie } = expected;
    const environment = [Buffer.from(`PVMEPID=${cookie}`), ...command.environment];
    const result = this.run(task, { ...command, environment }, launch, index);
    this.underWay.set(cookie, result);
    return result.finally(() => this.underWay.delete(cookie));
  }

  private async run(task: Task, command: Command, launch: Launch, index: number): Promise<number> {
    const { tasks, roles, output, trace } = this.daemon;
    try {
      if (roles.tasker) this.tasker.start(roles.tasker, task, command, launch, index);
      else await this.startProcess(task, command);
    } catch (error) {
      tasks.abandon(task);
      if (!(error instanceof SystemError)) throw error;
      const reason = `${command.path} would not run: ${EXPLANATIONS[error.code] ?? error.message}`;
      return this.complain(launch, reason, SHORTAGES.includes(error.code) ? PvmOutOfRes : PvmNoFile);
    }
    this.daemon.recorder.started(task);
    trace.started(task, launch.parent, launch.flags, launch.file);
    if (!launch.managed) trace.spawned(task, launch.parent);
    output.begin(task, launch.parent, !launch.managed);
    return task.tid;
  }

  private async startProcess(task: Task, command: Command): Promise<void> {
    const { tasks, output } = this.daemon;
    const child = await this.children.start(
      { ...command, environment: this.completeEnvironment(command) },
      {
        output: (bytes) => output.write(task, bytes),
        hasRoom: () => output.hasRoom(task),
        outputEnded: () => {
          this.processes.delete(task);
          output.closePipe(task);
        },
        ended: (ending) => {
          tasks.processEnded(task, ending);
          this.settleOutput(task);
        },
      },
    );
    this.processes.set(task, child);
    output.openPipe(task);
    tasks.started(task, child.pid);
  }

  /** Output is collected until both the task and the process started for it have ended. */
  private settleOutput(task: Task): void {
    const child = this.processes.get(task);
    if (!child || task.state !== "ended") return;
    if (this.children.isRunning(child.pid)) child.drainOutput();
    else child.closeOutput();
  }

  /** Of two values for a name, the earlier is used. */
  private completeEnvironment({ environment, directory }: Command): Buffer[] {
    const own = toBytes([`PVMSOCK=${this.daemon.socketPath}`, `PWD=${directory}`]);
    const variables = new Map<string, Buffer>();
    for (const variable of [...own, ...environment]) {
      const name = variable.toString("utf8", 0, Math.max(variable.indexOf("="), 0));
      if (name && !variables.has(name)) variables.set(name, variable);
    }
    this.inherited ??= Object.entries(this.daemon.settings.environment)
      .filter(([name]) => name !== "PVMSPAWNWD")
      .map(([name, value]) => [name, Buffer.from(`${name}=${value}`)]);
    return [...new Map([...this.inherited, ...variables]).values()];
  }

  private complain({ file, parent }: Launch, reason: string, code = PvmNoFile): number {
    const { hosts, output } = this.daemon;
    output.report(
      `cannot spawn ${JSON.stringify(file)} on ${hosts.self.name} for ${formatTid(parent)}: ${reason}`,
    );
    return code;
  }
}

function toBytes(strings: readonly string[]): Buffer[] {
  return strings.map((string) => Buffer.from(string));
}
