import { once } from "node:events";
import { accessSync, constants, existsSync, lstatSync, readdirSync, readFileSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { shellQuote } from "../toolchain/process.js";
import { addressFilePath, parseAddress, temporaryDirectory } from "../wire/address.js";
import { note, ok, problem, type Finding } from "./finding.js";

/** A run folder younger than this may be that of a run which is still building. */
const ABANDONED_AFTER_MS = 10 * 60_000;

export async function checkStaleFiles(): Promise<Finding[]> {
  const { PVMSOCK } = process.env;
  const findings = [await checkAddressFile(), ...(await checkRunFolders())];
  if (PVMSOCK && !(await answers(PVMSOCK)))
    findings.push(problem(`PVMSOCK names ${PVMSOCK}, where no daemon answers`, "unset PVMSOCK"));
  return findings;
}

async function checkAddressFile(): Promise<Finding> {
  const folder = temporaryDirectory(process.env);
  try {
    accessSync(folder, constants.W_OK | constants.X_OK);
  } catch {
    return problem(
      `the daemon cannot keep its files in ${folder}`,
      "set PVM_TMP to a local folder that you can write to",
    );
  }
  const path = addressFilePath(process.env);
  const status = lstatSync(path, { throwIfNoEntry: false });
  if (!status) return ok(`no daemon is running, and ${folder} has no stale address file`);
  if (!status.isFile() || status.uid !== process.geteuid?.())
    return problem(
      `${path} is not a file of yours`,
      "have it removed, or set PVM_TMP to a folder of your own",
    );
  if (await hasLiveDaemon(path)) return ok(`a daemon is running, by ${path}`);
  return problem(
    `${path} is stale: its daemon has gone`,
    `start a daemon, which replaces it, or run: rm ${shellQuote(path)}`,
  );
}

/** `pvm-ts run` leaves its folder only if it is killed outright. */
async function checkRunFolders(): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const name of readdirSync(tmpdir()).filter((entry) => /^pvm-ts-\w{6}$/.test(entry))) {
    const folder = join(tmpdir(), name);
    const status = lstatSync(folder, { throwIfNoEntry: false });
    if (!status || status.uid !== process.geteuid?.() || Date.now() - status.mtimeMs < ABANDONED_AFTER_MS)
      continue;
    if (await hasLiveDaemon(addressFilePath({ PVM_TMP: folder }))) continue;
    findings.push(note(`${folder} was left by a run that was killed`, `rm -r ${shellQuote(folder)}`));
  }
  return findings;
}

async function hasLiveDaemon(addressFile: string): Promise<boolean> {
  return existsSync(addressFile) && answers(readFileSync(addressFile, "utf8"));
}

async function answers(address: string): Promise<boolean> {
  try {
    const socket = connect({ ...parseAddress(address), signal: AbortSignal.timeout(3000) });
    await once(socket, "connect");
    socket.destroy();
    return true;
  } catch {
    return false;
  }
}
