// One connection from a task: its enrolment, and then its messages.

import { closeSync } from "node:fs";
import { DAEMON_MAGIC } from "../api/extensions.js";
import { Library } from "../api/observation.js";
import { TM_CONN2, TM_CONNECT } from "../api/tags.js";
import { encodeMessage, FrameParser } from "../wire/frame.js";
import { requests as protocol } from "../wire/generated/requests.js";
import { makeMessage, type Message } from "../wire/message.js";
import type { Packer } from "../wire/packer.js";
import { PROTOCOL_VERSION } from "../wire/protocol.js";
import { LOCAL_DAEMON } from "../wire/tid.js";
import { Unpacker } from "../wire/unpacker.js";
import { Channel } from "./channel.js";
import type { Daemon } from "./daemon.js";
import { peerOf } from "./linux.js";
import { setChallenge, takeChallenge, writeProof } from "./proof.js";
import { ints } from "./requests.js";
import type { Task } from "./task.js";
import { describeEnrolment } from "./task-requests.js";
import type { Identity } from "./tasks.js";

/** All that a peer can make the daemon hold before it has enrolled. */
const STRANGER_BYTES = 4096;
/** PVM_MAX_MESSAGE is about the program's data, so a low one must still let requests through. */
const LEAST_MESSAGE_BYTES = 64 << 10;

export class Session {
  private readonly channel: Channel;
  private readonly parser = new FrameParser((message) => this.take(message), STRANGER_BYTES);
  private expectedTag: number | undefined = TM_CONNECT;
  private challenged = false;
  private broken = false;
  private library: number = Library.stock;
  private task: Task | undefined;

  /** Takes over a connected socket, unless another user is at its other end. */
  static accept(daemon: Daemon, fd: number, challengePath: string): void {
    const { pid, uid } = peerOf(fd);
    if (uid === process.geteuid?.()) return void new Session(daemon, fd, pid, challengePath);
    daemon.log(`refused process ${pid}, which belongs to user ${uid}`);
    closeSync(fd);
  }

  private constructor(
    private readonly daemon: Daemon,
    fd: number,
    private readonly pid: number,
    private readonly challengePath: string,
  ) {
    this.channel = new Channel(fd, { data: (bytes) => this.parse(bytes), closed: () => this.closed() }, true);
  }

  private parse(bytes: Buffer): void {
    try {
      if (!this.broken) this.parser.push(bytes);
    } catch (error) {
      this.refuse(error as Error);
    }
  }

  private refuse({ message }: Error): void {
    this.broken = true;
    const reason = this.task && message.includes("limit") ? `${message} (PVM_MAX_MESSAGE)` : message;
    if (this.task?.state === "enrolled") return this.daemon.congestion.cutOff(this.task, reason);
    this.daemon.log(`refused process ${this.pid}: ${reason}`);
    this.channel.close();
  }

  private take(message: Message): void {
    const { task } = this;
    if (task) return task.state === "enrolled" ? this.daemon.router.fromTask(task, message) : undefined;
    if (message.tag !== this.expectedTag) throw new Error("it has not enrolled");
    if (message.tag === TM_CONNECT) this.challenge(message);
    else this.identify(message);
  }

  private challenge(request: Message): void {
    const body = new Unpacker(request);
    try {
      const version = body.int();
      if (version !== PROTOCOL_VERSION)
        throw new Error(`it speaks protocol ${version}, not ${PROTOCOL_VERSION}`);
      const proofPath = body.string();
      if (body.remaining >= 8 && body.int() === DAEMON_MAGIC) this.library = body.int();
      // The kernel has named the user already, so our library may do without the files.
      this.challenged = proofPath !== "" || this.library === Library.stock;
      if (this.challenged) {
        writeProof(proofPath);
        setChallenge(this.challengePath);
      }
    } catch (error) {
      this.reply(request, 0, ints(PROTOCOL_VERSION, 0).string(""));
      throw error;
    }
    this.expectedTag = TM_CONN2;
    this.reply(request, 0, ints(PROTOCOL_VERSION, 1).string(this.challengePath));
  }

  private identify(request: Message): void {
    const body = new Unpacker(request);
    const [claimedPid, cookie] = body.ints(2);
    const name = body.remaining > 0 ? body.string() : "";
    if (this.challenged && !takeChallenge(this.challengePath))
      throw new Error(`it did not write to ${this.challengePath}`);
    this.expectedTag = undefined;
    // The kernel's word is taken for the pid, which also holds across pid namespaces.
    const identity = { pid: claimedPid > 0 ? this.pid : 0, cookie, name };
    const start = this.daemon.launcher.unfinishedStart(cookie);
    if (start) start.then(() => this.enrol(request, identity)).catch((error) => this.refuse(error));
    else this.enrol(request, identity);
  }

  private enrol(request: Message, identity: Identity): void {
    const { daemon, channel } = this;
    if (channel.destroyed) return;
    const task =
      this.library === Library.observer ? daemon.tasks.enrolObserver() : daemon.tasks.enrol(identity);
    if (!task) throw new Error("this host has no TID left");
    this.task = task;
    task.connection = channel;
    task.library = this.library;
    const { maxMessageBytes } = daemon.settings;
    this.parser.maxBytes = Math.max(maxMessageBytes, LEAST_MESSAGE_BYTES);
    const enrolment = protocol.getopt.encodeReply(describeEnrolment(daemon, task));
    const additions = [DAEMON_MAGIC, maxMessageBytes, ...daemon.recorder.enrolled(task)];
    // The reply must precede the messages that were held for the task.
    this.reply(request, task.tid, ints(1).bytes(enrolment).ints(additions));
    task.outbox.attach((pieces, done) => channel.writeAll(pieces, done));
  }

  private reply({ tag, context, waitId }: Message, destination: number, body: Packer): void {
    const message = makeMessage({ destination, source: LOCAL_DAEMON, tag, context, waitId }, body.finish());
    this.channel.write(Buffer.concat(encodeMessage(message)));
  }

  private closed(): void {
    const { task } = this;
    if (!task) return void (this.expectedTag === TM_CONN2 && takeChallenge(this.challengePath));
    task.connection = undefined;
    task.outbox.close();
    this.daemon.tasks.leave(task);
  }
}
