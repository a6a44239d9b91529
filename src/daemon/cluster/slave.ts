// `pvmd -s`: a daemon that the master has started on another host. recruit.ts has the master's side.

import { randomBytes } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join as joinPath } from "node:path";
import { temporaryDirectory } from "../../wire/address.js";
import type { Daemon } from "../daemon.js";
import { ignoreHangups } from "../linux.js";
import { isDirectory } from "../programs.js";
import { AlreadyRunning, DEFAULT_SEARCH_PATH, type Options, StartError } from "../settings.js";
import { writeStandard } from "../standard-streams.js";
import { startDaemon } from "../start.js";
import { ownAddresses } from "./addresses.js";
import { controlOf, type Join, JOIN_IDENTITY, type RunPlan, sendControl } from "./control.js";
import { formatGreeting, JOIN_KEY_SIZE } from "./greeting.js";
import { Inbox } from "./inbox.js";
import { Link } from "./link.js";
import { daemonOptions, localDaemon, toHost } from "./local-daemon.js";
import { Mesh } from "./mesh.js";
import { fetchPrograms } from "./programs.js";
import { listenSecurely } from "./secure.js";
import { PERSON_TIMEOUT_MS } from "./settings.js";

/** How long the master has to call, unless a person is carrying our line to it. */
const JOIN_TIMEOUT_MS = 120_000;
const LAUNCHER_CHECK_MS = 500;

interface Call {
  join: Join;
  link: Link;
  inbox: Inbox;
}

export async function startSlave(byHand: boolean): Promise<void> {
  ignoreHangups();
  const peers: { mesh?: Mesh } = {};
  const watch = byHand ? undefined : setInterval(exitIfAbandoned, LAUNCHER_CHECK_MS);
  const call = await awaitMaster(byHand ? PERSON_TIMEOUT_MS : JOIN_TIMEOUT_MS, peers);
  clearInterval(watch);
  const { join, link, inbox } = call;
  let daemon: Daemon;
  try {
    daemon = await startDaemon(await prepareHost(call), (starting) => {
      const mesh = (peers.mesh = new Mesh(join, link, localDaemon(starting), starting.shutdown));
      starting.address = join.address;
      starting.hosts.add([toHost(join.master)]);
      starting.peers.cluster = {
        send: (host, parts) => mesh.send(host, parts),
        queuedBytes: (host) => mesh.queuedBytes(host),
        halt: () => mesh.close(),
        addHosts: onlyOnMaster,
        deleteHosts: onlyOnMaster,
      };
    });
  } catch (error) {
    const code = error instanceof AlreadyRunning ? "PvmDupHost" : "PvmCantStart";
    sendControl(link, { type: "refused", code, reason: (error as Error).message });
    await link.closed;
    process.exit(1);
  }
  const { arch, signature } = daemon.hosts.self;
  sendControl(link, { type: "ready", arch, signature });
  inbox.handOver(link, peers.mesh!);
}

/** A master that gives up on this host ends the launcher, which only a write can reveal. */
function exitIfAbandoned(): void {
  try {
    writeSync(1, "\n");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EAGAIN") process.exit(1);
  }
}

/** Prints the greeting and takes the master's call. The same port serves the other daemons afterwards. */
async function awaitMaster(limitMs: number, peers: { mesh?: Mesh }): Promise<Call> {
  let joinKey: Buffer | undefined = randomBytes(JOIN_KEY_SIZE);
  let called: (call: Call) => void;
  const server = await listenSecurely(
    (identity) => (identity === JOIN_IDENTITY ? joinKey : peers.mesh?.keyFor(identity)),
    (socket, identity) => {
      if (identity !== JOIN_IDENTITY) return peers.mesh?.accept(socket, identity);
      const inbox = new Inbox();
      const link = new Link(socket, limitMs, inbox);
      // The master tries several addresses at once, and speaks only on the connection that it keeps.
      inbox
        .next()
        .then((frame) => {
          const join = controlOf(frame);
          if (join.type !== "join" || !joinKey) return link.destroy();
          joinKey = undefined;
          link.setTimeout(join.timeoutMs);
          called({ join, link, inbox });
        })
        .catch(() => link.destroy());
    },
  );
  writeStandard("stdout", `${formatGreeting({ addresses: ownAddresses(), port: server.port, joinKey })}\n`);
  return new Promise((resolve, reject) => {
    called = resolve;
    setTimeout(() => reject(new StartError(`no master called within ${limitMs / 1000} s`)), limitMs).unref();
  });
}

async function prepareHost({ join, link, inbox }: Call): Promise<Options> {
  const { run, overloaded, frontEnd, name, number: hostNumber } = join;
  Object.assign(process.env, join.environment);
  const options = { ...daemonOptions(join.options), name, hostNumber, frontEnd };
  if (!run && !overloaded) return options;

  // Another daemon of this user may be running here, so this one keeps its files apart.
  const folder = mkdtempSync(joinPath(run ? tmpdir() : temporaryDirectory(process.env), "pvm-ts-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  process.env.PVM_TMP = folder;
  if (!run) return options;
  process.on("exit", endProcessGroup);
  const binFolder = joinPath(folder, "bin");
  writeFileSync(joinPath(folder, "package.json"), '{ "type": "module" }\n');
  await fetchPrograms(run, binFolder, link, inbox);
  return forPrivateMachine(options, run, binFolder);
}

function forPrivateMachine(options: Options, { workingDirectory }: RunPlan, binFolder: string): Options {
  const { env } = process;
  // Otherwise tsx leaves its cache in the temporary folder.
  env.TSX_DISABLE_CACHE = "1";
  // These two are for executables that were linked with stock PVM.
  env.PVM_ALLOW_ROOT = "1";
  env.LD_LIBRARY_PATH = [`${env.PVM_ROOT}/lib/${env.PVM_ARCH}`, env.LD_LIBRARY_PATH]
    .filter(Boolean)
    .join(":");
  return {
    ...options,
    isPrivate: true,
    searchPath: `${binFolder}:${options.searchPath ?? env.PVM_PATH ?? DEFAULT_SEARCH_PATH}`,
    workingDirectory:
      options.workingDirectory ?? (isDirectory(workingDirectory) ? workingDirectory : "$HOME"),
  };
}

/** What the tasks started for themselves is in the daemon's process group, and unknown to it. */
function endProcessGroup(): void {
  try {
    process.on("SIGTERM", () => {}).kill(-process.pid, "SIGTERM");
  } catch {
    // A launcher leads the group, and its other members are not ours to end.
  }
}

function onlyOnMaster(): never {
  throw new Error("only the master changes the machine's hosts");
}
