// Task and daemon prove to each other that they have one uid: each writes into a file that the other made.

import { randomBytes } from "node:crypto";
import { closeSync, constants, fstatSync, openSync, readFileSync, rmSync, writeSync } from "node:fs";
import { resolve } from "node:path";
import { messageOf } from "../message-of.js";
import { DAEMON_MAGIC } from "../api/extensions.js";
import { Library } from "../api/observation.js";
import { TM_CONN2, TM_CONNECT } from "../api/tags.js";
import { addressFilePath, temporaryDirectory } from "../wire/address.js";
import { requests, type GetoptReply } from "../wire/generated/requests.js";
import { makeMessage, type Message } from "../wire/message.js";
import { Packer } from "../wire/packer.js";
import { Context, PROTOCOL_VERSION } from "../wire/protocol.js";
import { LOCAL_DAEMON } from "../wire/tid.js";
import { Unpacker } from "../wire/unpacker.js";
import { Connection } from "./connection.js";
import { PvmError } from "./error.js";

export type Environment = Readonly<Record<string, string | undefined>>;

export interface Enrolment {
  connection: Connection;
  identity: GetoptReply;
  /** The daemon's PVM_MAX_MESSAGE. */
  maxMessage: number;
  /** The `Observe` bits. */
  observing: number;
  /** Messages that were held for the task, and came with the daemon's reply. */
  early: Message[];
}

export async function connectToDaemon(env: Environment): Promise<Connection> {
  try {
    return await Connection.open(env.PVMSOCK || readAddressFile(addressFilePath(env)));
  } catch (cause) {
    const advice = "start one with `pvm-ts console`, or use `pvm-ts run`";
    throw new PvmError("PvmSysErr", `no daemon answers (${messageOf(cause)}); ${advice}`, { cause });
  }
}

function readAddressFile(path: string): string {
  return withOwnFile(path, constants.O_RDONLY, (file) => readFileSync(file, "utf8"));
}

/** Another user may have planted a link or a file in a shared folder. */
function withOwnFile<Result>(path: string, flags: number, use: (file: number) => Result): Result {
  const file = openSync(path, flags | constants.O_NOFOLLOW | constants.O_NONBLOCK);
  try {
    const status = fstatSync(file);
    if (!status.isFile() || status.uid !== process.geteuid?.())
      throw new Error(`${path} is not this user's file`);
    return use(file);
  } finally {
    closeSync(file);
  }
}

export async function enrol(env: Environment, name: string, library: number): Promise<Enrolment> {
  const connection = await connectToDaemon(env);
  const early: Message[] = [];
  const ask = (tag: number, body: Packer): Promise<Unpacker> =>
    new Promise((resolve, reject) => {
      connection.onClose = () => reject(new Error("the daemon closed the connection"));
      connection.onMessage = (reply) => {
        connection.onMessage = (message) => early.push(message);
        resolve(new Unpacker(reply));
      };
      connection.write(
        makeMessage({ destination: LOCAL_DAEMON, context: Context.request, tag }, body.finish()),
      );
    });

  try {
    const daemonsFile = await challenge(env, (path) =>
      ask(TM_CONNECT, new Packer().int(PROTOCOL_VERSION).string(path).ints([DAEMON_MAGIC, library])),
    );
    withOwnFile(
      daemonsFile,
      constants.O_WRONLY,
      (file) => fstatSync(file).size === 0 && writeSync(file, "t"),
    );
    const reply = await ask(TM_CONN2, new Packer().int(process.pid).int(Number(env.PVMEPID)).string(name));
    if (reply.int() !== 1) throw new Error("the daemon refused this task");
    const identity = requests.getopt.decodeReply(reply);
    const maxMessage = reply.remaining >= 8 && reply.int() === DAEMON_MAGIC ? reply.int() : Infinity;
    const daemonIsOurs = maxMessage !== Infinity;
    if (library === Library.observer && !daemonIsOurs)
      throw new PvmError("PvmNotImpl", "this machine runs stock PVM's daemon, which cannot be observed");
    const observing = daemonIsOurs && reply.remaining > 0 ? reply.int() : 0;
    return { connection, identity, maxMessage, observing, early };
  } catch (cause) {
    connection.close();
    if (cause instanceof PvmError) throw cause;
    throw new PvmError("PvmSysErr", `cannot enrol: ${messageOf(cause)}`, { cause });
  }
}

/** Has the daemon write into a file of ours, and returns the path of the one it made in turn. */
async function challenge(env: Environment, ask: (path: string) => Promise<Unpacker>): Promise<string> {
  const path = resolve(temporaryDirectory(env), `pvmtmp${randomBytes(6).toString("hex")}`);
  const file = openSync(path, "wx", 0o600);
  try {
    const reply = await ask(path);
    const [version, accepted] = reply.ints(2);
    if (version !== PROTOCOL_VERSION)
      throw new PvmError("PvmBadVersion", `the daemon speaks protocol ${version}, not ${PROTOCOL_VERSION}`);
    if (!accepted || fstatSync(file).size === 0) throw new Error(`the daemon could not write to ${path}`);
    return reply.string();
  } finally {
    closeSync(file);
    rmSync(path, { force: true });
  }
}
