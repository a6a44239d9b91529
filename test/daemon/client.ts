// A task that speaks the protocol by hand, so that tests can be exact about it, or wrong on purpose.

import { EventEmitter, once } from "node:events";
import { appendFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import * as tags from "../../src/api/tags.js";
import { addressFilePath, logFilePath } from "../../src/wire/address.js";
import { encodeMessage, FrameParser } from "../../src/wire/frame.js";
import { requests } from "../../src/wire/generated/requests.js";
import { makeMessage } from "../../src/wire/message.js";
import { Packer } from "../../src/wire/packer.js";
import { Context } from "../../src/wire/protocol.js";
import { LOCAL_DAEMON, multicastAddressOf } from "../../src/wire/tid.js";
import { Unpacker } from "../../src/wire/unpacker.js";
import { whenTestEnds } from "../support/process.js";

export const NO_SINK = { tid: 0, context: 0, tag: 0 };
export const OUTPUT_TAG = 700;
const EXIT_TAG = 701;

export const ints = (...values) => new Packer().ints(values);
export const readInts = (body) => body.ints(body.remaining / 4);
export const addressOf = (machine) => machine.address ?? readFileSync(addressFilePath(machine.env), "utf8");
export const logOf = (machine) => readFileSync(logFilePath(machine.env), "latin1");

export function residentMiB(pid, field = "VmRSS") {
  const status = readFileSync(`/proc/${pid}/status`, "utf8");
  return Number(new RegExp(`${field}:\\s*(\\d+)`).exec(status)[1]) / 1024;
}

export function isRunning(pid) {
  try {
    return !/\) [ZX] /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

export function writeScript(folder, name, text) {
  writeFileSync(join(folder, name), `#!/bin/sh\n${text}\n`, { mode: 0o755 });
  return join(folder, name);
}

let proofs = 0;

export class Client {
  inbox = [];
  ended = false;
  #changes = new EventEmitter().setMaxListeners(0);
  #waitId = 0;

  /** Connects without enrolling. */
  constructor(machine) {
    this.machine = machine;
    this.socket = connect(addressOf(machine));
    const parser = new FrameParser((message) => this.inbox.push(message));
    this.socket.on("error", () => {});
    this.socket.on("data", (bytes) => {
      parser.push(bytes);
      this.#changes.emit("change");
    });
    this.closed = new Promise((resolve) => this.socket.on("close", resolve)).then(() => {
      this.ended = true;
      this.#changes.emit("change");
    });
    whenTestEnds(() => void this.socket.destroy());
  }

  /** Its pid of 0 keeps the daemon from signalling the test's own process. */
  static async enrol(machine, { cookie = 0, name = "", reach = (path) => path } = {}) {
    const client = new Client(machine);
    appendFileSync(reach(await client.greet()), "t");
    const reply = await client.request(tags.TM_CONN2, ints(0, cookie).string(name));
    reply.int();
    return Object.assign(client, requests.getopt.decodeReply(reply), { extension: readInts(reply) });
  }

  /** Gives the file that the daemon wants written. */
  async greet() {
    const proof = join(this.machine.dir, `pvmtmp${process.pid}.${proofs++}`);
    writeFileSync(proof, "", { mode: 0o600 });
    const reply = await this.request(tags.TM_CONNECT, ints(tags.TDPROTOCOL).string(proof)).finally(() =>
      rmSync(proof),
    );
    if (reply.ints(2)[1] !== 1) throw new Error("the daemon refused");
    return reply.string();
  }

  /** Resolves when the kernel has the message. */
  send(destination, tag, body = ints(), envelope = {}) {
    const bytes = body instanceof Packer ? body.finish() : body;
    const pieces = encodeMessage(makeMessage({ destination, tag, ...envelope }, bytes));
    return new Promise((resolve) =>
      pieces.forEach((piece, i) => this.socket.write(piece, i === pieces.length - 1 ? resolve : undefined)),
    );
  }

  multicast(tids, tag, body) {
    this.send(LOCAL_DAEMON, tags.TM_MCA, ints(tids.length, ...tids));
    return this.send(multicastAddressOf(this.tid), tag, body);
  }

  /** The first message with this tag, with a `body` to unpack. */
  async receive(tag, matches = () => true) {
    for (;;) {
      const index = this.inbox.findIndex((message) => message.tag === tag && matches(message));
      if (index >= 0) {
        const [message] = this.inbox.splice(index, 1);
        return { ...message, body: new Unpacker(message) };
      }
      if (this.ended) throw new Error("the daemon closed the connection");
      await once(this.#changes, "change");
    }
  }

  async receiveInts(tag) {
    return readInts((await this.receive(tag)).body);
  }

  async request(tag, body) {
    const waitId = ++this.#waitId;
    this.send(LOCAL_DAEMON, tag, body, { context: Context.request, waitId });
    return (await this.receive(tag, (reply) => reply.waitId === waitId && reply.source === LOCAL_DAEMON))
      .body;
  }

  async call(name, value) {
    const codec = requests[name];
    return codec.decodeReply(await this.request(codec.tag, codec.encodeRequest(value)));
  }

  /** Resolves when the daemon has acted on all that was sent before. */
  async settle() {
    await this.call("config");
  }

  /** Gives a TID or an error for each copy. The output comes here, for `outputOf`, unless told otherwise. */
  async spawn(file, options = {}) {
    const output = { tid: this.tid, context: 0, tag: OUTPUT_TAG };
    const defaults = { flags: 0, where: "", count: 1, args: [], env: [], output, trace: NO_SINK };
    return (await this.call("spawn", { file, ...defaults, ...options })).results;
  }

  /** All that a task writes, once it has ended. */
  async outputOf(tid, encoding = "utf8") {
    const pieces = [];
    for (;;) {
      const { body } = await this.receive(OUTPUT_TAG, (record) => new Unpacker(record).int() === tid);
      const [, length] = body.ints(2);
      if (length === tags.TO_EOF) return Buffer.concat(pieces).toString(encoding);
      if (length > 0) pieces.push(body.bytes(length));
    }
  }

  async run(file, options) {
    const [tid] = await this.spawn(file, options);
    return tid < 0 ? tid : this.outputOf(tid);
  }

  notify(kind, tag, tids, count = tids.length) {
    return this.send(LOCAL_DAEMON, tags.TM_NOTIFY, ints(kind, 0, tag, count, ...tids));
  }

  async exitOf(...tids) {
    this.notify(1, EXIT_TAG, tids);
    for (const tid of tids) await this.receive(EXIT_TAG, (notice) => new Unpacker(notice).int() === tid);
  }

  /** The next piece of advice from the daemon. */
  async advice() {
    const { body } = await this.receive(tags.TC_NOOP);
    const [, kind, tid] = body.ints(3);
    return { kind, tid, reason: body.string() };
  }

  #mailbox(op, name, index, flags) {
    return ints(op, this.tid).string(name).ints([index, flags]);
  }

  async put(name, value, flags = 0) {
    const message = makeMessage({}, Buffer.isBuffer(value) ? value : ints(value).finish());
    return (
      await this.request(tags.TM_DB, this.#mailbox(tags.TMDB_PUT, name, -1, flags).message(message))
    ).int();
  }

  /** The entry's integer, or an error. */
  async get(name, flags = 0) {
    const reply = await this.request(tags.TM_DB, this.#mailbox(tags.TMDB_GET, name, 0, flags));
    const index = reply.int();
    return index < 0 ? index : new Unpacker(reply.message()).int();
  }
}
