import { fileURLToPath } from "node:url";

/** Builds programs/actor.c with stock's library, so that only the daemon is on trial. */
export function buildActor(machine) {
  return machine.build(fileURLToPath(new URL("programs/actor.c", import.meta.url)), { lib: "stock" });
}
