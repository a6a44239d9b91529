import { GROUP_CONTEXT, GROUP_SERVER_CLASS, GroupTag } from "../api/group-protocol.js";
import { protocolBody } from "./body.js";
import type { Endpoint } from "./endpoint.js";
import { check, PvmError } from "./error.js";
import { Mailbox } from "./mailbox.js";
import type { Received } from "./message.js";
import { spawn } from "./spawn.js";

const NO_SINK = { tid: 0, context: 0, tag: 0 };
const MEETINGS = new Map<number, "barrier" | "freeze">([
  [GroupTag.Barrier, "barrier"],
  [GroupTag.Freeze, "freeze"],
]);

/** One task's way to the group server: our daemon, or on stock's a task called pvmgs. */
export class GroupServer {
  private tid: Promise<number> | undefined;
  private readonly lastOfTag = new Map<number, Promise<unknown>>();

  constructor(readonly endpoint: Endpoint) {}

  /** Returns the reply's first field, which is never negative, and the rest. */
  ask(tag: number, action: string, group: string, ...fields: number[]): Promise<[number, Received]> {
    const exchange = async (): Promise<[number, Received]> => {
      const server = await this.find();
      const body = protocolBody((packer) => packer.string(group).ints(fields));
      await this.endpoint.send(server, { tag, context: GROUP_CONTEXT, body });
      const what = MEETINGS.get(tag);
      const awaited = what && { what, group, count: fields[0] };
      const reply = await this.endpoint.receive({ from: server, tag, context: GROUP_CONTEXT, awaited });
      const result = reply.read((reader) => reader.int());
      return [check(result, `${action} group "${group}"`), reply];
    };
    // A reply names only its request's tag, so requests with one tag take turns.
    const answer = (this.lastOfTag.get(tag) ?? Promise.resolve()).then(exchange, exchange);
    this.lastOfTag.set(tag, answer);
    return answer;
  }

  private find(): Promise<number> {
    return (this.tid ??= this.lookUp().catch((error) => {
      this.tid = undefined;
      throw error;
    }));
  }

  private async lookUp(): Promise<number> {
    const mailbox = new Mailbox(this.endpoint);
    let entry = await mailbox.get(GROUP_SERVER_CLASS);
    if (!entry) {
      await this.start();
      entry = await mailbox.get(GROUP_SERVER_CLASS, { wait: true });
    }
    return entry.unpack(Int32Array, 1)[0];
  }

  private async start(): Promise<void> {
    // Debian installs it off the daemon's search path.
    const places = ["pvmgs", `${this.endpoint.env.PVM_ROOT}/lib/pvmgs`, "/usr/bin/pvmgs"];
    for (const file of places) {
      try {
        return void (await spawn(this.endpoint, file, { output: NO_SINK, context: 0 }));
      } catch (error) {
        if (!(error instanceof PvmError && error.code === "PvmNoFile")) throw error;
      }
    }
    throw new PvmError("PvmNoFile", "this daemon serves no groups, and cannot find pvmgs");
  }
}
