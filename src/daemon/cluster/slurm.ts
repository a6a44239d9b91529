import { execFile } from "node:child_process";
import { promisify } from "node:util";

/** The nodes of the Slurm allocation that this process is in; none outside one. */
export async function allocatedNodes(env: NodeJS.ProcessEnv): Promise<string[]> {
  const list = env.SLURM_JOB_NODELIST;
  if (!env.SLURM_JOB_ID || !list) return [];
  const { stdout } = await promisify(execFile)("scontrol", ["show", "hostnames", list], { env });
  return stdout.split("\n").filter(Boolean);
}

/** A job step of one process that may use the whole node, since the daemon's tasks run inside it. */
export function srunArguments(node: string, command: string): string[] {
  return [
    `--nodelist=${node}`,
    "--nodes=1",
    "--ntasks=1",
    "--overlap",
    "--cpu-bind=none",
    "--mpi=none",
    "--export=ALL",
    "--input=none",
    "--job-name=pvmd",
    ...["/bin/sh", "-c", `exec ${command}`],
  ];
}
