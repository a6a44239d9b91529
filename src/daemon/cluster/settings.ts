import { type Environment, StartError } from "../settings.js";

const DEFAULT_HOST_TIMEOUT_S = 10;
const DEFAULT_START_TIMEOUT_S = 60;
const [MIN_SECONDS, MAX_SECONDS] = [0.5, 1_000_000];

/** The master's values of these hold on every host. */
const MACHINE_WIDE = ["PVM_VMID", "PVM_MAX_MESSAGE", "PVM_MAX_QUEUED", "PVM_ROUTE"];

/** Within this time a host that has fallen silent is declared lost. */
export function hostTimeoutMs(env: Environment): number {
  return milliseconds(env, "PVM_HOST_TIMEOUT", DEFAULT_HOST_TIMEOUT_S);
}

/** The time that a launcher gets to start a daemon. */
export function startTimeoutMs(env: Environment): number {
  return milliseconds(env, "PVM_START_TIMEOUT", DEFAULT_START_TIMEOUT_S);
}

/** The time that a person gets to type a password or to carry a daemon's line. */
export const PERSON_TIMEOUT_MS = 600_000;

export function machineWideEnvironment(env: Environment): Record<string, string> {
  return Object.fromEntries(MACHINE_WIDE.flatMap((name) => (env[name] ? [[name, env[name]]] : [])));
}

function milliseconds(env: Environment, name: string, fallback: number): number {
  const seconds = env[name] ? Number(env[name]) : fallback;
  if (seconds >= MIN_SECONDS && seconds <= MAX_SECONDS) return seconds * 1000;
  throw new StartError(
    `${name} must be a number of seconds from ${MIN_SECONDS} to ${MAX_SECONDS}, not "${env[name]}"`,
  );
}
