// The mailbox's entries and the rules for changing them.

import {
  PvmMboxDirectIndexShift,
  PvmMboxFirstAvail,
  PvmMboxMultiInstance,
  PvmMboxOverWritable,
  PvmMboxPersistent,
  PvmMboxReadAndDelete,
} from "../api/constants.js";
import { PvmBadParam, PvmDenied, PvmNotFound, PvmOutOfRes } from "../api/errors.js";
import { bodyLength, type Message } from "../wire/message.js";

export interface Entry {
  readonly name: string;
  readonly index: number;
  readonly flags: number;
  readonly message: Message;
  /** 0 once the owner of a persistent entry has ended. */
  owner: number;
  /** Set by a reset: the entry goes with its owner even if it is persistent. */
  doomed?: boolean;
}

export interface Key {
  readonly caller: number;
  readonly name: string;
  readonly index: number;
  readonly flags: number;
}

const MAX_INDEX = 2 ** 31 - 1;
/** What an entry costs beyond its name and message. */
const ENTRY_BYTES = 512;

export class MailboxStore {
  private readonly classes = new Map<string, Map<number, Entry>>();
  private readonly owned = new Map<number, Set<Entry>>();
  private readonly pinned = new Set<string>();
  private bytes = 0;

  constructor(private readonly maxBytes: number) {}

  /** Gives the index used, or an error. */
  put({ caller, name, index: wanted, flags }: Key, message: Message): number {
    if (wanted < -1) return PvmBadParam;
    const entries = this.classes.get(name) ?? new Map<number, Entry>();
    let index = wanted === -1 ? (flags & MAX_INDEX) >> PvmMboxDirectIndexShift : wanted;
    if (wanted === -1 && flags & PvmMboxMultiInstance) while (entries.has(index)) index++;
    const old = entries.get(index);
    if (old && (flags & PvmMboxMultiInstance || !mayModify(caller, old))) return PvmDenied;
    const entry: Entry = { name, index, flags, message, owner: caller };
    if (this.bytes + cost(entry) - (old ? cost(old) : 0) > this.maxBytes) return PvmOutOfRes;
    if (old) this.release(old);
    this.bytes += cost(entry);
    this.classes.set(name, entries.set(index, entry));
    this.owned.set(caller, (this.owned.get(caller) ?? new Set<Entry>()).add(entry));
    return index;
  }

  /** Stores an entry of the daemon's own, which counts towards no limit and is in no list. */
  pin(owner: number, name: string, message: Message): void {
    this.pinned.add(name);
    this.classes.set(name, new Map([[0, { name, index: 0, flags: 0, message, owner }]]));
  }

  /** Gives the entry, or an error. */
  get({ caller, name, index, flags }: Key): Entry | number {
    const entry =
      this.classes.get(name)?.get(index) ??
      (flags & PvmMboxFirstAvail ? this.entriesOf(name).find((other) => other.index >= index) : undefined);
    if (!entry) return PvmNotFound;
    if (flags & PvmMboxReadAndDelete) {
      if (!mayModify(caller, entry)) return PvmDenied;
      this.delete(entry);
    }
    return entry;
  }

  /** Gives the index, or an error. */
  remove(key: Key): number {
    const entry = this.get({ ...key, flags: PvmMboxReadAndDelete });
    return typeof entry === "number" ? entry : entry.index;
  }

  /** The classes whose names hold the pattern, in order of creation. */
  list(pattern: string): [name: string, entries: Entry[]][] {
    const names = [...this.classes.keys()].filter((name) => !this.pinned.has(name) && matches(pattern, name));
    return names.map((name) => [name, this.entriesOf(name)]);
  }

  /** Removes abandoned entries. With flags, those of owners that are not spared will go when they do. */
  reset({ name, index, flags }: Key, spared: readonly number[]): void {
    for (const className of name ? [name] : [...this.classes.keys()])
      for (const entry of this.entriesOf(className)) {
        if (index !== -1 && entry.index !== index) continue;
        if (entry.owner === 0) this.delete(entry);
        else if (flags !== 0 && !spared.includes(entry.owner)) entry.doomed = true;
      }
  }

  ownerEnded(owner: number): void {
    for (const entry of this.owned.get(owner) ?? []) {
      if (entry.flags & PvmMboxPersistent && !entry.doomed) entry.owner = 0;
      else this.delete(entry);
    }
    this.owned.delete(owner);
  }

  private entriesOf(name: string): Entry[] {
    return [...(this.classes.get(name)?.values() ?? [])].sort((a, b) => a.index - b.index);
  }

  private delete(entry: Entry): void {
    const entries = this.classes.get(entry.name);
    entries?.delete(entry.index);
    if (entries?.size === 0) this.classes.delete(entry.name);
    this.release(entry);
  }

  private release(entry: Entry): void {
    this.bytes -= cost(entry);
    this.owned.get(entry.owner)?.delete(entry);
  }
}

function cost({ name, message }: Entry): number {
  return ENTRY_BYTES + name.length + bodyLength(message);
}

function mayModify(caller: number, entry: Entry): boolean {
  return entry.owner === caller || (entry.flags & PvmMboxOverWritable) !== 0;
}

/** A pattern matches anywhere in a name. `*` is any run of characters and `\*` an asterisk. */
function matches(pattern: string, name: string): boolean {
  let position = 0;
  for (const part of pattern.split(/(?<!\\)\*/)) {
    const text = part.replaceAll("\\*", "*");
    const found = name.indexOf(text, position);
    if (found < 0) return false;
    position = found + text.length;
  }
  return true;
}
