// The file through which tasks find the daemon. It also makes sure that a machine has one daemon on a host.

import * as fs from "node:fs";
import { connect } from "node:net";
import { basename, dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseAddress } from "../wire/address.js";
import { tryLock } from "./linux.js";
import { AlreadyRunning, StartError } from "./settings.js";

/** Begins the name of the folder that holds a daemon's socket. */
export const FOLDER_PREFIX = "pvmsock.";

const RETRY_MS = 10;
const MAX_TRIES = 500;
const MAX_ADDRESS_BYTES = 256;

/**
 * Publishes the address, in place of any that a dead daemon left. The daemon must be listening already,
 * so that a rival that reads the file finds it alive.
 * @throws StartError if another daemon is running.
 */
export async function claimAddressFile(path: string, address: string): Promise<void> {
  const draft = `${dirname(path)}/${basename(dirname(address))}.address`;
  try {
    fs.writeFileSync(draft, address, { flag: "wx", mode: 0o600 });
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      if (succeeds(() => fs.linkSync(draft, path), "EEXIST") || (await replaceIfStale(path, draft))) return;
      await sleep(RETRY_MS);
    }
    throw new StartError(`another process keeps ${path} locked`);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

/** Removes the file, unless it has been deleted and claimed by another daemon since. */
export function releaseAddressFile(path: string, address: string): void {
  try {
    if (fs.lstatSync(path).isFile() && fs.readFileSync(path, "utf8") === address) fs.unlinkSync(path);
  } catch {
    // Batch scripts delete it themselves.
  }
}

/** False if a rival is at work on the same file, or has just changed it. */
async function replaceIfStale(path: string, draft: string): Promise<boolean> {
  const found = fs.lstatSync(path, { throwIfNoEntry: false });
  if (found && !(found.isFile() && found.uid === process.geteuid?.()))
    throw new StartError(`${path} is not a file of yours; remove it, or set PVM_TMP to a folder of your own`);
  let fd = -1;
  const { O_RDWR, O_NOFOLLOW, O_NONBLOCK } = fs.constants;
  if (!found || !succeeds(() => (fd = fs.openSync(path, O_RDWR | O_NOFOLLOW | O_NONBLOCK)), "ENOENT"))
    return false;
  try {
    if (fs.fstatSync(fd).ino !== found.ino || !tryLock(fd)) return false;
    const bytes = Buffer.alloc(MAX_ADDRESS_BYTES);
    const address = bytes.toString("utf8", 0, fs.readSync(fd, bytes));
    if (await answers(address))
      throw new AlreadyRunning(
        `a daemon is already running (${path}); halt it, or set PVM_VMID to start another`,
      );
    if (fs.lstatSync(path, { throwIfNoEntry: false })?.ino !== found.ino) return false;
    fs.renameSync(draft, path);
    removeDeadFolder(dirname(address));
    return true;
  } finally {
    fs.closeSync(fd);
  }
}

async function answers(address: string): Promise<boolean> {
  try {
    const target = parseAddress(address);
    await new Promise<void>((resolve, reject) => {
      const socket = connect(target, () => resolve(void socket.destroy())).on("error", reject);
    });
    return true;
  } catch (error) {
    // A full backlog is a busy daemon, not a dead one.
    return (error as NodeJS.ErrnoException).code === "EAGAIN";
  }
}

function removeDeadFolder(folder: string): void {
  if (!basename(folder).startsWith(FOLDER_PREFIX)) return;
  const found = fs.lstatSync(folder, { throwIfNoEntry: false });
  if (found?.isDirectory() && found.uid === process.geteuid?.())
    fs.rmSync(folder, { recursive: true, force: true });
}

function succeeds(action: () => unknown, expectedCode: string): boolean {
  try {
    action();
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === expectedCode) return false;
    throw error;
  }
}
