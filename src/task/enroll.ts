import { Library } from "../api/observation.js";
import { requireText } from "./arguments.js";
import { Endpoint } from "./endpoint.js";
import { enrol, type Environment } from "./enrolment.js";
import { Lanes } from "./lanes/lanes.js";
import { exitWithProcess } from "./leaving.js";
import { readLimits } from "./limits.js";
import { takeOrder } from "./observe/advice.js";
import { Task } from "./task.js";

export interface EnrollOptions {
  /** What task lists call this task, if it was not spawned. */
  name?: string;
  /** Stands in for `process.env`: `PVM_TMP`, `PVM_VMID` and `PVMSOCK` choose the machine. */
  env?: Environment;
  /** With `false`, every message goes through the daemon, as under `PvmDontRoute`. */
  lanes?: boolean;
}

/** Joins the virtual machine as a new task. In a spawned process, the first call becomes the spawned task. */
export async function enroll(options: EnrollOptions = {}): Promise<Task> {
  return new Task(await openEndpoint(options, Library.typescript));
}

export async function openEndpoint(
  { name = "", env = process.env, lanes = true }: EnrollOptions,
  library: number,
): Promise<Endpoint> {
  const limits = readLimits(env);
  const enrolment = await enrol(env, requireText("name", name), library);
  const maxMessage = Math.min(limits.maxMessage, enrolment.maxMessage);
  const endpoint = new Endpoint(enrolment, env, { ...limits, maxMessage });
  if (lanes && env.PVM_ROOT && limits.maxShared > 0) endpoint.lanes = new Lanes(endpoint, env.PVM_ROOT);
  exitWithProcess(endpoint);
  takeOrder(endpoint, enrolment.observing);
  for (const message of enrolment.early) endpoint.arrive(message);
  return endpoint;
}
