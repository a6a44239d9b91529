import { randomBytes } from "node:crypto";
import { join } from "node:path";
import type { Host, Network } from "./network.js";
import { until } from "./sandbox.js";

/** Starts munge and Slurm on the test hosts, and returns the environment that their commands need. */
export async function startSlurm(
  network: Network,
  controller: Host,
  nodes: Host[],
): Promise<NodeJS.ProcessEnv> {
  const key = network.write("slurm/munge.key", randomBytes(64).toString("hex"), 0o600);
  const settings = [
    "ClusterName=pvmtest",
    `SlurmctldHost=${controller.name}(${controller.addresses[0]})`,
    "SlurmUser=root",
    "AuthType=auth/munge",
    "ProctrackType=proctrack/linuxproc",
    "TaskPlugin=task/none",
    "MpiDefault=none",
    "SelectType=select/cons_tres",
    "SlurmdParameters=config_overrides",
    "SchedulerParameters=sched_interval=1,batch_sched_delay=0",
    "ReturnToService=2",
    "MailProg=/bin/true",
    "StateSaveLocation=/run/slurm/state",
    "SlurmdSpoolDir=/run/slurm/spool",
    `SlurmctldLogFile=${join(network.shared, "slurm/controller.log")}`,
    `SlurmdLogFile=${join(network.shared, "slurm/%n.log")}`,
    ...nodes.map(({ name, addresses }) => `NodeName=${name} NodeAddr=${addresses[0]} CPUs=2`),
    "PartitionName=all Nodes=ALL Default=YES State=UP",
  ];
  const env = { SLURM_CONF: network.write("slurm/slurm.conf", `${settings.join("\n")}\n`) };
  const boot = (host: Host, ...daemon: string[]): Promise<string> =>
    host.box.script(
      `key=$1; export SLURM_CONF=$2; shift 2
      mkdir -p /run/munge /run/slurm/{state,spool}
      munged --force --key-file="$key" --log-file=/run/munge/log --seed-file=/run/munge/seed
      "$@"`,
      key,
      env.SLURM_CONF,
      ...daemon,
    );
  await boot(controller, "slurmctld");
  await Promise.all(nodes.map((node) => boot(node, "slurmd", "-N", node.name)));
  await until("Slurm's nodes are idle", async () => {
    const { stdout } = await controller.box.run(["sinfo", "--noheader", "--format=%t %D"], { env });
    return stdout.trim() === `idle ${nodes.length}`;
  });
  return env;
}
