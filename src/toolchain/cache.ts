import { createHash } from "node:crypto";
import {
  accessSync,
  chmodSync,
  constants,
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
} from "node:fs";
import { homedir, tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";

const STICKY = 0o1000;

export function digest(parts: Iterable<string | Uint8Array>): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest("hex").slice(0, 16);
}

/** `$PVM_TS_CACHE`, or the user's cache folder, or one in the temporary folder for a user with no home. */
export function cacheFolder(): string {
  const { PVM_TS_CACHE, XDG_CACHE_HOME } = process.env;
  if (PVM_TS_CACHE) return requirePrivate(writable(resolve(PVM_TS_CACHE)));
  let folder: string;
  try {
    folder = writable(resolve(XDG_CACHE_HOME || join(homedir(), ".cache"), "pvm-ts"));
  } catch {
    folder = writable(join(tmpdir(), `pvm-ts-cache.${process.geteuid?.()}`));
  }
  return requirePrivate(folder);
}

function writable(folder: string): string {
  mkdirSync(folder, { recursive: true, mode: 0o755 });
  accessSync(folder, constants.W_OK);
  return folder;
}

/** Code from the cache is run, so nobody else may have a say in what is there. */
function requirePrivate(folder: string): string {
  // The second look follows a link, which must be ours too.
  for (const status of [lstatSync(folder), lstatSync(`${folder}/`)]) {
    const othersMayWrite = status.isDirectory() && (status.mode & 0o022) !== 0;
    if (status.uid !== process.geteuid?.() || othersMayWrite)
      throw new Error(
        `the build cache ${folder} belongs to another user, or others can write to it; set PVM_TS_CACHE to a private folder`,
      );
  }
  for (let path = realpathSync(folder); path !== dirname(path); path = dirname(path))
    if ((lstatSync(dirname(path)).mode & (STICKY | 0o002)) === 0o002)
      throw new Error(
        `any user can replace the build cache, through ${dirname(path)}; set PVM_TS_CACHE to a private folder`,
      );
  return folder;
}

/** Compilers follow the umask, which may let others write. */
function denyOthersWriting(path: string): void {
  const status = lstatSync(path);
  if (status.isSymbolicLink()) return;
  if (status.mode & 0o022) chmodSync(path, status.mode & ~0o022);
  if (status.isDirectory()) for (const name of readdirSync(path)) denyOthersWriting(join(path, name));
}

/**
 * Returns the path of the cache's file or folder `name`, which `produce` makes if it is not there.
 * It appears whole or not at all, so builds may race or be killed.
 */
export async function cached(name: string, produce: (path: string) => Promise<unknown>): Promise<string> {
  const path = join(cacheFolder(), name);
  if (existsSync(path)) return path;
  mkdirSync(dirname(path), { recursive: true, mode: 0o755 });
  const workshop = mkdtempSync(`${path}.draft-`);
  try {
    const draft = join(workshop, "draft");
    await produce(draft);
    denyOthersWriting(draft);
    if (!existsSync(path)) renameSync(draft, path);
  } catch (error) {
    if (!existsSync(path)) throw error;
  } finally {
    rmSync(workshop, { recursive: true, force: true });
  }
  return path;
}
