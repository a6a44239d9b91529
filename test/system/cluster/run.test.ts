import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { projectRoot } from "../../support/process.js";
import { programs, pvmTs, useCluster } from "./rig/machine.js";
import { until } from "./rig/sandbox.js";
import { startSlurm } from "./rig/slurm.js";

const cluster = useCluster([{ name: "a" }, { name: "b" }, { name: "c" }]);
const heat = ["heat.f", "heatf.f", "heatc.c", "heatts.ts"].map((file) =>
  join(projectRoot, "legacy-examples/heat", file),
);
const probe = join(programs, "probe.c");
const names = (spawned) =>
  spawned
    .split(", ")
    .map((about) => about.split(" ")[0])
    .sort()
    .join(" ");

describe("pvm-ts run --hosts", () => {
  const command = (hosts, ...args) => [
    ...pvmTs,
    "run",
    "--hosts",
    cluster.network.write("hosts", hosts),
    ...args,
  ];
  const run = (...args) => cluster.master.run(command(...args), { env: cluster.env });

  test("runs the mixed heat solver on three hosts, and leaves nothing", async () => {
    const before = await Promise.all(["b", "c"].map((name) => cluster.bytesSent(name)));
    const { status, stdout, stderr } = await run("a\nb\nc\n", ...heat);
    expect(stdout).toContain("heat: answer is right");
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    // Each host's workers sent 2000 steps' worth of columns.
    for (const [i, name] of ["b", "c"].entries())
      expect((await cluster.bytesSent(name)) - before[i]).toBeGreaterThan(2000 * 512);
    await cluster.expectClean();
  });

  test("copies a script that only the master has, with its imports, and shows its output", async () => {
    const { local } = cluster.network;
    await cluster.master.script('cp -r "$1" "$PVM_TMP/only-here"', join(programs, "greeter"));
    const { stdout, stderr } = await run("b\n", `${local}/only-here/main.ts`);
    expect({ stdout, stderr }).toEqual({ stdout: "[t80001] greetings from b\n", stderr: "" });
  });

  test("works beside a machine that is already running on those hosts", async () => {
    const { ask } = await cluster.start("b\n");
    expect((await run("b\nc\n", probe, "--", "hosts")).stdout).toBe("a:1000 b:1000 c:1000\n");
    expect(await ask("hosts")).toBe("a:1000 b:1000");
  });

  test("does not run the program if a host is missing, and says why", async () => {
    const { status, stdout, stderr } = await run("b\nc dx=/no/pvmd\n", probe, "--", "hosts");
    expect(stderr).toMatch(/cannot add c: ssh ended with status 127: .*\/no\/pvmd: not found/);
    expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
    await cluster.expectClean();
  });

  test("leaves nothing after Ctrl-C", async () => {
    const running = cluster.master.start(command("b\nc\n", probe, "--", "spawn 6 0"), { env: cluster.env });
    await running.printed(/\n/);
    const [{ pid }] = await cluster.master.processes(/^\S*node \S*main\.js run/);
    await cluster.master.script('kill -INT -- -"$1"', pid);
    expect((await running.done).status).toBe(130);
    await cluster.expectClean();
  });
});

describe("pvm-ts run in a Slurm allocation", () => {
  let env;
  beforeAll(async () => {
    const { network } = cluster;
    const [controller, ...nodes] = network.hosts;
    env = { ...cluster.env, ...(await startSlurm(network, controller, nodes)) };
    // Whatever starts from here on was started by Slurm.
    await cluster.master.script('rm "$HOME/.ssh/id_ed25519"');
  });
  const slurm = (...command) => cluster.master.run(command, { env });

  async function submit(...args) {
    const script = cluster.network.write("job.sh", '#!/bin/sh\nexec "$@"\n');
    const output = `--output=${cluster.network.write("job.out", "")}`;
    return (
      await slurm("sbatch", "--parsable", "-N2", output, script, ...pvmTs, "run", ...args)
    ).stdout.trim();
  }
  const jobOutput = () => cluster.master.script('cat "$1"', join(cluster.network.shared, "job.out"));

  test("runs the mixed heat solver on two nodes", async () => {
    const job = await submit(...heat);
    await until("the job ends", async () => (await slurm("squeue", "--noheader")).stdout === "", 110_000);
    expect(await jobOutput()).toContain("heat: answer is right");
    expect((await slurm("scontrol", "show", "job", job)).stdout).toContain("ExitCode=0:0");
    await cluster.expectClean();
  });

  test("from a login node, tasks go to the allocated nodes, and to the master with PvmMppFront", async () => {
    const { stdout } = await slurm("salloc", "-N2", ...pvmTs, "run", probe, "--", "spawn 4 0", "spawn 2 16");
    expect(stdout.trim().split("\n").map(names)).toEqual(["b b c c", "a a"]);
    await cluster.expectClean();
  });

  test("daemons are job steps, and scancel leaves nothing", async () => {
    const job = await submit(probe, "--", "spawn 4 0", "task-gone");
    await expect.poll(jobOutput, { timeout: 60_000 }).toContain("\n");
    expect(names(await jobOutput())).toBe("b b c c");
    expect((await slurm("squeue", "--steps", "--noheader", "--format=%j %N")).stdout).toContain("pvmd c\n");
    await slurm("scancel", job);
    await cluster.expectClean();
  });
});
