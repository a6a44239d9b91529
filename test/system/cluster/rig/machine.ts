import { mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { arch, compile, root } from "../../../support/machine.js";
import { cli } from "../../../support/process.js";
import { type HostPlan, Network } from "./network.js";
import { type Running, until } from "./sandbox.js";

export const programs = fileURLToPath(new URL("../programs", import.meta.url));
export const pvmTs = [process.execPath, cli];

/** What a virtual machine runs on a host, as opposed to the rig's own servers. */
const MACHINE_PROCESS = /pvmd|probe|heat|srun|slurmstepd|^ssh /;

/** Test hosts for one file's tests, with the probe on their spawn path. Each test starts with clean hosts. */
export function useCluster(plans: HostPlan[]) {
  const cluster = new Cluster();
  beforeAll(() => cluster.create(plans), 300_000);
  afterEach(async ({ task }) => {
    if (task.result?.state === "fail") await cluster.showLogs();
    await cluster.reset();
  });
  afterAll(() => cluster.network?.destroy());
  return cluster;
}

export class Cluster {
  network: Network;
  bin: string;
  readonly env = { PVM_ROOT: root, PVM_TS_CACHE: dirname(root) };

  async create(plans: HostPlan[]) {
    this.network = await Network.create(plans);
    this.bin = join(this.network.home, "pvm3/bin", arch);
    mkdirSync(this.bin, { recursive: true });
    await compile(join(programs, "probe.c"), join(this.bin, "probe"));
  }

  get master() {
    return this.network.hosts[0].box;
  }

  box(name: string) {
    return this.network.host(name).box;
  }

  /** Starts pvmd on the first host, and a probe once the hostfile's hosts have been tried. */
  async start(hostfile?: string, { env = {}, args = [] } = {}) {
    const file = hostfile === undefined ? [] : [this.network.write("hostfile", hostfile)];
    const pvmd = this.master.start([join(root, "lib/pvmd"), ...args, ...file], {
      env: { ...this.env, ...env },
    });
    await pvmd.printed(/\n/);
    const probe = this.probe(this.network.hosts[0].name, env);
    // Additions take their turns, so this one is answered after the hostfile's.
    if (hostfile !== undefined) await probe.ask(`add ${this.network.hosts[0].name}`);
    return { pvmd, probe, ask: (line: string) => probe.ask(line) };
  }

  probe(host: string, env = {}) {
    return new Probe(this.box(host).start([join(this.bin, "probe")], { env }));
  }

  log(): Promise<string> {
    return this.master.script('cat "$PVM_TMP"/pvml.0');
  }

  async signalDaemon(host: string, signal: string) {
    const [{ pid }] = await this.box(host).processes(/^pvmd3/);
    await this.box(host).script('kill -"$1" "$2"', signal, pid);
  }

  /** Waits until no process of a machine is left on these hosts, and checks that no file but a log is. */
  async expectClean(names = this.network.hosts.map(({ name }) => name)) {
    for (const name of names) {
      const box = this.box(name);
      await expect.poll(() => box.processes(MACHINE_PROCESS), { timeout: 30_000 }).toEqual([]);
      expect(await box.script('find "$PVM_TMP" /dev/shm -mindepth 1 ! -name "pvml.*"'), name).toBe("");
    }
  }

  /** The bytes that a host has put on its first network so far. */
  async bytesSent(name: string): Promise<number> {
    const [{ stats64 }] = JSON.parse(await this.box(name).script("ip -json -stats link show eth0"));
    return stats64.tx.bytes;
  }

  async showLogs() {
    for (const { name, box } of this.network.hosts.slice(0, 4)) {
      const { stdout } = await box.run(["sh", "-c", 'tail -n 20 "$PVM_TMP"/pvml.*']);
      if (stdout) console.error(`The log on ${name}:\n${stdout}`);
    }
  }

  async reset() {
    for (const { name, box } of this.network.hosts) {
      await until(`${name} is clean`, async () => {
        const left = await box.processes(MACHINE_PROCESS);
        if (left.length > 0) await box.run(["kill", "-KILL", ...left.map(({ pid }) => pid)]);
        return left.length === 0;
      });
      await box.script('nft flush ruleset; find "$PVM_TMP" /dev/shm -mindepth 1 -delete');
    }
  }
}

/** programs/probe.c, which answers each line with a line. */
export class Probe {
  private asked = 0;

  constructor(readonly process: Running) {}

  async ask(line: string): Promise<string> {
    this.process.type(line);
    const [, answer] = await this.process.printed(new RegExp(`^(?:.*\\n){${this.asked++}}(.*)\\n`));
    return answer;
  }
}
