import { setTimeout as sleep } from "node:timers/promises";
import { AddError, type AddErrorCode } from "./add-error.js";
import { isGreeting } from "./greeting.js";
import type { HostEntry } from "./hostfile.js";
import { chooseLauncher, type Launch, LAUNCHER_GRACE_MS, launchByHand, launchProcess } from "./launch.js";
import { remoteCommand } from "./remote-command.js";
import { PERSON_TIMEOUT_MS, startTimeoutMs } from "./settings.js";
import { allocatedNodes } from "./slurm.js";
import { Turns } from "./turns.js";

export interface Candidate extends HostEntry {
  number: number;
}

/** One record of SM_STHOST. */
export interface HosterOrder {
  number: number;
  options: string;
  login: string;
  command: string;
  vmid: string;
}

/** Has a registered hoster start daemons. It gives each one's line, or an error's name, by host number. */
export type Hoster = (orders: HosterOrder[]) => Promise<Map<number, string>>;

/** Launchers that have not finished logging in. Each costs the master a key exchange. */
const MAX_STARTING = 64;

const HOSTER_ERRORS: readonly string[] = ["PvmDupHost", "PvmDSysErr", "PvmBadVersion", "PvmNoHost"];

/** Starts daemons on other hosts, many at once, by whichever means suits each. */
export class Starter {
  private readonly timeoutMs: number;
  private readonly running = new Set<Launch>();
  private readonly network = new Turns(MAX_STARTING);
  private readonly terminal = new Turns(1);
  private slurmNodes: Promise<string[]> | undefined;
  private stopped = false;

  constructor(
    private readonly env: NodeJS.ProcessEnv,
    private readonly log: (text: string) => void,
  ) {
    this.timeoutMs = startTimeoutMs(env);
  }

  start(hosts: Candidate[], hoster: Hoster | undefined): Launch[] {
    if (!hoster) return hosts.map((host) => this.startOurselves(host));
    const answers = hoster(hosts.map((host) => this.orderFor(host)));
    return hosts.map(({ number }) => ({
      greeting: answers.then((lines) => hosterGreeting(lines.get(number))),
      stop() {},
    }));
  }

  /** Lets launchers end by themselves if they can: a signal to srun would kill a daemon that is tidying up. */
  async stopAll(): Promise<void> {
    this.stopped = true;
    const allEnded = Promise.all([...this.running].map(({ ended }) => ended));
    await Promise.race([allEnded, sleep(LAUNCHER_GRACE_MS)]);
    for (const launch of this.running) launch.stop();
  }

  private startOurselves(host: Candidate): Launch {
    const { startup } = host.options;
    let launch: Launch | undefined;
    const greeting = (startup ? this.terminal : this.network).take(async () => {
      const begin = await this.meansFor(host);
      if (this.stopped) throw new AddError("PvmCantStart", "the machine is halting");
      this.running.add((launch = begin()));
      const timer = setTimeout(launch.stop, startup ? PERSON_TIMEOUT_MS : this.timeoutMs);
      return launch.greeting.finally(() => clearTimeout(timer));
    });
    const stop = (): void => {
      if (launch && this.running.delete(launch)) launch.stop();
    };
    return { greeting, stop };
  }

  private async meansFor(host: Candidate): Promise<() => Launch> {
    const { startup } = host.options;
    const command = this.commandFor(host, startup !== "ms");
    if (startup === "ms") return () => launchByHand(host.name, command);
    if (startup && startup !== "pw")
      throw new AddError("PvmBadParam", `so=${startup} is neither pw nor ms, and no hoster is registered`);
    this.slurmNodes ??= allocatedNodes(this.env).catch((error: Error) => {
      this.log(`cannot list the nodes of the Slurm job, so srun is not used: ${error.message}`);
      return [];
    });
    const launcher = chooseLauncher(host, command, this.env.PVM_RSH, await this.slurmNodes);
    return () => launchProcess(launcher, this.env, (line) => this.log(`${host.name}: ${line}`));
  }

  private commandFor(host: Candidate, attended: boolean): string {
    const { PVM_ROOT: root, PVM_TS_HOME: home, PVM_DPATH: daemonPath } = this.env;
    return remoteCommand(host, { root, home, daemonPath, node: process.execPath }, attended);
  }

  private orderFor(host: Candidate): HosterOrder {
    const { login, address = host.name, startup = "", vmid = this.env.PVM_VMID ?? "" } = host.options;
    const command = this.commandFor(host, false);
    return {
      number: host.number,
      options: startup,
      login: login ? `${login}@${address}` : address,
      command,
      vmid,
    };
  }
}

function hosterGreeting(line = "nothing"): string {
  if (isGreeting(line)) return line;
  const code = HOSTER_ERRORS.includes(line) ? (line as AddErrorCode) : "PvmCantStart";
  throw new AddError(code, `the hoster answered ${line}`);
}
