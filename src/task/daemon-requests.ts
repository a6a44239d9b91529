import * as tags from "../api/tags.js";
import { makeMessage, type Message } from "../wire/message.js";
import { Context } from "../wire/protocol.js";
import { LOCAL_DAEMON } from "../wire/tid.js";
import type { Connection } from "./connection.js";

interface Pending {
  readonly from: number;
  readonly tag: number;
  readonly waitId: number;
  resolve(reply: Message): void;
  reject(error: unknown): void;
}

/** The requests that a resource manager takes over. */
const managerTags = new Map([
  [tags.TM_SPAWN, tags.SM_SPAWN],
  [tags.TM_TASK, tags.SM_TASK],
  [tags.TM_CONFIG, tags.SM_CONFIG],
  [tags.TM_ADDHOST, tags.SM_ADDHOST],
  [tags.TM_DELHOST, tags.SM_DELHOST],
  [tags.TM_SCHED, tags.SM_SCHED],
  [tags.TM_NOTIFY, tags.SM_NOTIFY],
]);

/** Pairs requests with their replies. Any number may be outstanding. */
export class DaemonRequests {
  private readonly pending: Pending[] = [];
  private lastWaitId = 0;

  constructor(
    private readonly connection: Connection,
    private readonly resourceManager: number,
  ) {}

  /** Sends a request that has no reply. */
  tell(tag: number, body: Buffer): void {
    this.write(tag, body, 0);
  }

  ask(tag: number, body: Buffer): Promise<Message> {
    const waitId = (this.lastWaitId = (this.lastWaitId % 0x7fffffff) + 1);
    const sent = this.write(tag, body, waitId);
    return new Promise((resolve, reject) =>
      this.pending.push({ from: sent.destination, tag: sent.tag, waitId, resolve, reject }),
    );
  }

  /** Whether the message was a reply. */
  take(message: Message): boolean {
    // A resource manager is a user's program, and may not echo the wait id.
    const index = this.pending.findIndex(
      ({ from, tag, waitId }) =>
        from === message.source && tag === message.tag && (waitId === message.waitId || message.waitId === 0),
    );
    if (index >= 0) this.pending.splice(index, 1)[0].resolve(message);
    return index >= 0;
  }

  rejectAll(error: unknown): void {
    for (const request of this.pending.splice(0)) request.reject(error);
  }

  private write(tag: number, body: Buffer, waitId: number): Message {
    const managerTag = this.resourceManager ? managerTags.get(tag) : undefined;
    const envelope = managerTag
      ? { destination: this.resourceManager, context: Context.base, tag: managerTag, waitId }
      : { destination: LOCAL_DAEMON, context: Context.request, tag, waitId };
    const message = makeMessage(envelope, body);
    this.connection.write(message);
    return message;
  }
}
