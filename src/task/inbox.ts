import type { Awaited } from "../api/observation.js";
import { Chain, Chains, type Link } from "./chain.js";
import type { Envelope, Received } from "./message.js";

/** Matches every source, tag or context. */
export const ANY = -1;

export interface Filter {
  readonly from: number;
  readonly tag: number;
  readonly context: number;
  readonly match?: (envelope: Envelope) => boolean;
  /** For a receive of the library's own: what an observer is told that the program waits for. */
  readonly awaited?: Awaited;
}

export interface Waiter {
  readonly filter: Filter;
  /** Leaves the message for others. */
  readonly peek: boolean;
  resolve(message: Received): void;
  reject(error: unknown): void;
}

interface Entry {
  readonly message: Received;
  links?: [all: Link<Entry>, byTag: Link<Entry>, bySource: Link<Entry>];
}

/** Counted for each message beside its body, so that a flood of empty ones meets the limit too. */
const BOOKKEEPING_BYTES = 256;

/** Pairs messages with receives, each in order of arrival. */
export class Inbox {
  bytes = 0;
  readonly waiters: Waiter[] = [];
  private readonly all = new Chain<Entry>();
  private readonly byTag = new Chains<Entry>();
  private readonly bySource = new Chains<Entry>();

  deliver(message: Received): void {
    for (let index = 0; index < this.waiters.length;) {
      const waiter = this.waiters[index];
      try {
        if (!accepts(waiter.filter, message)) {
          index++;
          continue;
        }
        this.waiters.splice(index, 1);
        waiter.resolve(message);
        if (!waiter.peek) return;
      } catch (error) {
        // The user's `match` threw. That ends its own receive, and no other.
        this.cancel(waiter);
        waiter.reject(error);
      }
    }
    const entry: Entry = { message };
    entry.links = [
      this.all.append(entry),
      this.byTag.append(message.tag, entry),
      this.bySource.append(message.from, entry),
    ];
    this.bytes += message.byteLength + BOOKKEEPING_BYTES;
  }

  /** The earliest queued message that passes the filter. */
  take(filter: Filter, peek: boolean): Received | undefined {
    if (this.all.empty) return undefined;
    const entry = this.candidates(filter)?.find(({ message }) => accepts(filter, message));
    if (!entry?.links || peek) return entry?.message;
    const { message, links } = entry;
    this.all.remove(links[0]);
    this.byTag.remove(message.tag, links[1]);
    this.bySource.remove(message.from, links[2]);
    this.bytes -= message.byteLength + BOOKKEEPING_BYTES;
    return message;
  }

  get size(): number {
    return this.all.size;
  }

  /** The earliest queued messages. */
  list(most: number): Received[] {
    const messages: Received[] = [];
    this.all.find(({ message }) => messages.push(message) >= most);
    return messages;
  }

  cancel(waiter: Waiter): void {
    const index = this.waiters.indexOf(waiter);
    if (index >= 0) this.waiters.splice(index, 1);
  }

  rejectWaiters(error: unknown): void {
    for (const waiter of this.waiters.splice(0)) waiter.reject(error);
  }

  private candidates({ from, tag }: Filter): Chain<Entry> | undefined {
    const ofTag = tag === ANY ? this.all : this.byTag.get(tag);
    const ofSource = from === ANY ? this.all : this.bySource.get(from);
    if (!ofTag || !ofSource) return undefined;
    return ofTag.size < ofSource.size ? ofTag : ofSource;
  }
}

function accepts({ from, tag, context, match }: Filter, message: Received): boolean {
  return (
    (from === ANY || from === message.from) &&
    (tag === ANY || tag === message.tag) &&
    (context === ANY || context === message.context) &&
    (!match || match(message.envelope))
  );
}
