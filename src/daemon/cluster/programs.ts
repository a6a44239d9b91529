// Gives each host of a `pvm-ts run` machine the programs that were built on the master.

import { createHash } from "node:crypto";
import { mkdir, readdir, readFile, realpath, symlink, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { type RunPlan, sendControl } from "./control.js";
import type { Inbox } from "./inbox.js";
import type { Link } from "./link.js";

export interface SharedPrograms {
  plan: RunPlan;
  contents: Map<string, Buffer>;
}

/** Holds what to send in place of a program that would not work as a lone file. */
const PORTABLE_FOLDER = ".portable";

export async function readPrograms(folder: string, workingDirectory: string): Promise<SharedPrograms> {
  const shared: SharedPrograms = { plan: { programs: [], workingDirectory }, contents: new Map() };
  for (const name of await readdir(folder)) {
    if (name === PORTABLE_FOLDER) continue;
    const path = await realpath(join(folder, name));
    const content = await readFile(path);
    shared.plan.programs.push({ name, path, sha256: digest(content) });
    shared.contents.set(name, await readFile(join(folder, PORTABLE_FOLDER, name)).catch(() => content));
  }
  return shared;
}

/** Fills `target` with links to the programs that this host can see, and copies of the others. */
export async function fetchPrograms(
  plan: RunPlan,
  target: string,
  master: Link,
  inbox: Inbox,
): Promise<void> {
  await mkdir(target);
  const names: string[] = [];
  for (const { name, path, sha256 } of plan.programs) {
    const content = await readFile(path).catch(() => undefined);
    if (content && digest(content) === sha256) await symlink(path, join(target, basename(name)));
    else names.push(name);
  }
  sendControl(master, { type: "want", names });
  for (const name of names) {
    const { body } = await inbox.next();
    await writeFile(join(target, basename(name)), body, { mode: 0o700 });
  }
}

function digest(content: Buffer): string {
  return createHash("sha256").update(content).digest("hex");
}
