import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";

export interface Result {
  status: number | null;
  stdout: string;
  stderr: string;
}

export interface RunOptions {
  env?: NodeJS.ProcessEnv;
  input?: string;
}

/** A command running in a sandbox, with what it has printed so far. */
export class Running {
  stdout = "";
  stderr = "";
  readonly done: Promise<Result>;

  constructor(readonly child: ChildProcess) {
    child.stdout!.on("data", (data) => (this.stdout += data));
    child.stderr!.on("data", (data) => (this.stderr += data));
    child.stdin!.on("error", () => {});
    this.done = once(child, "close").then(([status]) => ({
      status,
      stdout: this.stdout,
      stderr: this.stderr,
    }));
  }

  /** Waits for its standard output to match. */
  async printed(pattern: RegExp): Promise<RegExpExecArray> {
    let ended = false;
    const end = this.done.then(() => (ended = true));
    for (;;) {
      const match = pattern.exec(this.stdout);
      if (match) return match;
      if (ended) throw new Error(`ended without printing ${pattern}:\n${this.stdout}${this.stderr}`);
      await Promise.race([once(this.child.stdout!, "data"), end]);
    }
  }

  type(line: string): void {
    this.child.stdin!.write(`${line}\n`);
  }
}

/**
 * A set of nameless namespaces: its own network, processes, mounts and host name. They last as long as a pipe
 * from this process, so even a killed test leaves nothing behind, and the machine's own network is never touched.
 */
export class Sandbox {
  private constructor(
    private readonly holder: ChildProcess,
    private readonly env: NodeJS.ProcessEnv,
  ) {}

  static async create(env: NodeJS.ProcessEnv): Promise<Sandbox> {
    const namespaces = [
      "--net",
      "--mount",
      "--uts",
      "--ipc",
      "--pid",
      "--mount-proc",
      "--fork",
      "--kill-child",
    ];
    // The shell is process 1 there, and reaps orphans while it waits.
    const init = new Running(spawn("unshare", [...namespaces, "bash", "-c", "echo ready; read -r; exit"]));
    await init.printed(/ready/);
    const sandbox = new Sandbox(init.child, env);
    await sandbox.script("ip link set lo up");
    return sandbox;
  }

  /** A process whose network namespace is this one, as `ip link ... netns` takes it. */
  get pid(): number {
    return this.holder.pid!;
  }

  /** The words that run a command inside, when put before it. */
  enter(namespaces = ["--net", "--mount", "--uts", "--ipc", `--pid=/proc/${this.pid}/ns/pid_for_children`]) {
    return ["nsenter", `--target=${this.pid}`, ...namespaces, "--"];
  }

  start(command: string[], { env, input }: RunOptions = {}): Running {
    // With a process between them, nsenter does not stop itself when a test stops the command.
    const [program, ...args] = [...this.enter(), "setsid", "--fork", "--wait", ...command];
    const running = new Running(spawn(program, args, { env: { ...this.env, ...env } }));
    if (input !== undefined) running.child.stdin!.end(input);
    return running;
  }

  run(command: string[], options: RunOptions = {}): Promise<Result> {
    return this.start(command, { input: "", ...options }).done;
  }

  /** Runs shell commands that must succeed, and returns their output. */
  async script(text: string, ...args: string[]): Promise<string> {
    const { status, stdout, stderr } = await this.run(["bash", "-euc", text, "script", ...args]);
    if (status !== 0) throw new Error(`${text}\nfailed with ${status}: ${stderr}`);
    return stdout;
  }

  /** The live processes inside whose command line matches. */
  async processes(pattern: RegExp): Promise<{ pid: string; command: string }[]> {
    const listing = await this.script("exec ps -eww -o pid=,stat=,args=");
    return [...listing.matchAll(/^ *(\d+) [^Z]\S* +(.*)$/gm)]
      .map(([, pid, command]) => ({ pid, command }))
      .filter(({ command }) => pattern.test(command));
  }

  /** Ends every process inside. */
  async destroy(): Promise<void> {
    if (this.holder.exitCode !== null) return;
    this.holder.stdin!.end();
    await once(this.holder, "exit");
  }
}

/** Polls until `check` holds. The test's own time limit ends a wait in vain. */
export async function until(what: string, check: () => Promise<boolean>, limitMs = 60_000): Promise<void> {
  for (const deadline = Date.now() + limitMs; !(await check());) {
    if (Date.now() > deadline) throw new Error(`gave up waiting until ${what}`);
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
}
