// At enrolment each side shows that it has the other's uid by writing into a file that the other made.

import {
  closeSync,
  constants,
  fstatSync,
  lstatSync,
  openSync,
  unlinkSync,
  writeSync,
  type Stats,
} from "node:fs";
import { basename, isAbsolute } from "node:path";

/** Writes into a task's file. The task has proved nothing yet, so only such a file as it would make will do. */
export function writeProof(path: string): void {
  const refusal = `${JSON.stringify(path)} is not an empty, private file named pvm*`;
  // Checked before opening too, since merely opening a device can have effects.
  if (!isAbsolute(path) || !basename(path).startsWith("pvm") || !isBlank(lstatSync(path)))
    throw new Error(refusal);
  const fd = openSync(path, constants.O_WRONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
  try {
    if (!isBlank(fstatSync(fd))) throw new Error(refusal);
    writeSync(fd, "d");
  } finally {
    closeSync(fd);
  }
}

function isBlank(file: Stats): boolean {
  const mine = file.uid === process.geteuid?.() && (file.mode & 0o077) === 0;
  return file.isFile() && file.size === 0 && file.nlink === 1 && mine;
}

/** Makes the file for a task to write into. */
export function setChallenge(path: string): void {
  closeSync(openSync(path, "wx", 0o600));
}

/** Whether the task wrote into the file, which is removed. */
export function takeChallenge(path: string): boolean {
  try {
    const { size } = lstatSync(path);
    unlinkSync(path);
    return size > 0;
  } catch {
    return false;
  }
}
