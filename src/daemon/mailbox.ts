import { PvmMboxWaitForInfo } from "../api/constants.js";
import { PvmBadParam, PvmNotFound, PvmOk } from "../api/errors.js";
import { TM_DB, TMDB_GET, TMDB_NAMES, TMDB_PUT, TMDB_REMOVE, TMDB_RESET } from "../api/tags.js";
import type { Message } from "../wire/message.js";
import type { Packer } from "../wire/packer.js";
import type { Unpacker } from "../wire/unpacker.js";
import type { Daemon } from "./daemon.js";
import { MASTER } from "./hosts.js";
import { MailboxStore, type Entry, type Key } from "./mailbox-store.js";
import { ints } from "./requests.js";

interface Operation extends Key {
  readonly op: number;
  readonly message?: Message;
  readonly spared?: number[];
}

interface Reader {
  readonly key: Key;
  answer(reply: Packer): void;
}

/** The machine's one mailbox, which the master keeps. */
export class Mailbox {
  private readonly store: MailboxStore;
  /** Those who wait for an entry, first come first served. */
  private readonly readers = new Set<Reader>();
  private readonly watched = new Set<number>();

  constructor(private readonly daemon: Daemon) {
    this.store = new MailboxStore(daemon.settings.maxQueuedBytes);
    const perform = daemon.peers.procedure("mailbox", async (operation: Operation) =>
      (await this.perform(operation)).finish(),
    );
    daemon.requests.on(TM_DB, (caller, body) => perform(MASTER, readOperation(caller.tid, body)));
  }

  /** On the master: stores an entry at index 0 for an internal task. No task can change or reset it. */
  publish(owner: number, name: string, message: Message): void {
    this.store.pin(owner, name, message);
  }

  private perform(operation: Operation): Packer | Promise<Packer> {
    const { op, message, spared = [] } = operation;
    if (op === TMDB_PUT && message) return this.put(operation, message);
    if (op === TMDB_GET) return this.get(operation);
    if (op === TMDB_REMOVE) return ints(this.store.remove(operation));
    if (op === TMDB_NAMES) return this.list(operation.name);
    if (op !== TMDB_RESET) return ints(PvmBadParam);
    this.store.reset(operation, spared);
    return ints(PvmOk);
  }

  private put(key: Key, message: Message): Packer {
    const index = this.store.put(key, message);
    this.watch(key.caller);
    for (const reader of this.readers) {
      const found = reader.key.name === key.name ? this.store.get(reader.key) : PvmNotFound;
      if (found === PvmNotFound) continue;
      this.readers.delete(reader);
      reader.answer(packFound(found));
    }
    return ints(index);
  }

  private get(key: Key): Packer | Promise<Packer> {
    const found = this.store.get(key);
    if (found !== PvmNotFound || !(key.flags & PvmMboxWaitForInfo)) return packFound(found);
    this.watch(key.caller);
    return new Promise((answer) => this.readers.add({ key, answer }));
  }

  private list(pattern: string): Packer {
    const classes = this.store.list(pattern);
    const reply = ints(PvmOk, classes.length);
    for (const [name, entries] of classes) {
      reply.string(name).int(entries.length);
      for (const { index, owner, flags } of entries) reply.ints([index, owner, flags]);
    }
    return reply;
  }

  private watch(tid: number): void {
    if (this.watched.has(tid)) return;
    this.watched.add(tid);
    this.daemon.exits.watch(tid, () => {
      this.watched.delete(tid);
      this.store.ownerEnded(tid);
      for (const reader of this.readers)
        if (reader.key.caller === tid && this.readers.delete(reader)) reader.answer(ints(PvmNotFound));
    });
  }
}

function readOperation(caller: number, body: Unpacker): Operation {
  const [op] = body.ints(2); // The second is the caller's TID, which is known better than it can be told.
  const key = { op, caller, name: body.string(), index: body.int(), flags: body.int() };
  if (op === TMDB_PUT) return { ...key, message: body.message() };
  if (op === TMDB_RESET) return { ...key, spared: body.list(() => body.int()) };
  return key;
}

function packFound(found: Entry | number): Packer {
  return typeof found === "number" ? ints(found) : ints(found.index).message(found.message);
}
