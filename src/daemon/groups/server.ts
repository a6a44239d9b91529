// The group server: it keeps the groups and answers requests. Collective data never passes through it.

import {
  PvmBadMsg,
  PvmDupGroup,
  PvmMismatch,
  PvmNoGroup,
  PvmNotInGroup,
  PvmNullGroup,
  PvmOk,
  PvmOutOfRes,
} from "../../api/error-codes.js";
import { GroupState, GroupTag } from "../../api/group-protocol.js";
import type { Packer } from "../../wire/packer.js";
import { WireError } from "../../wire/protocol.js";
import type { Unpacker } from "../../wire/unpacker.js";
import { Barrier, type Handover } from "./barrier.js";
import { Board, NO_PLACE } from "./board.js";
import { Group } from "./group.js";
import { fields, noSuchGroup, packName, queries, withState } from "./queries.js";

export interface GroupServerLinks {
  reply(tid: number, tag: number, body: Packer): void;
  /** Sends a message that ends the task's sleep and is otherwise ignored. */
  wake(tid: number): void;
  /** Asks for `taskEnded` to be called when this task ends. */
  watch(tid: number): void;
  /** A task has joined the group or left it. */
  changed?(group: Group): void;
}

interface Entry {
  group: Group;
  barrier: Barrier;
}

const KNOWN_TAGS = new Set<number>(Object.values(GroupTag));

export class GroupServer {
  private readonly entries = new Map<string, Entry>();
  /** The groups of every task that is being watched. */
  private readonly joined = new Map<number, Set<Entry>>();
  private board: Board | undefined;
  /** Numbers generations and leases across all groups, so that a reused place never looks current. */
  private serial = 0;

  constructor(
    private readonly links: GroupServerLinks,
    private readonly openBoard: () => Board | undefined = () => Board.open(),
  ) {}

  handle(source: number, tag: number, body: Unpacker): void {
    if (!KNOWN_TAGS.has(tag)) return;
    let reply: Packer | number | undefined;
    try {
      reply = this.answer(source, tag, body);
    } catch (error) {
      if (!(error instanceof WireError)) throw error;
      reply = PvmBadMsg;
    }
    if (reply === undefined) return;
    this.links.reply(source, tag, typeof reply === "number" ? fields([reply]) : reply);
  }

  taskEnded(tid: number): void {
    for (const entry of this.joined.get(tid) ?? []) this.leave(entry, tid);
    this.joined.delete(tid);
  }

  /** Gives a body, a lone result code, or undefined when the reply comes later. */
  private answer(source: number, tag: number, body: Unpacker): Packer | number | undefined {
    if (tag === GroupTag.List) return this.list();
    if (tag === GroupTag.Board) return this.describeBoard();
    const name = readName(body);
    if (name === "") return PvmNullGroup;
    if (tag === GroupTag.Join) return this.join(name, source);
    const entry = this.entries.get(name);
    if (!entry) return noSuchGroup(tag);
    const { group, barrier } = entry;
    const query = queries.get(tag);
    if (query) return query(group, body, source);
    if (tag === GroupTag.Barrier && group.state === GroupState.Broken) return PvmNoGroup;
    if (group.instanceOf(source) === undefined) return PvmNotInGroup;
    if (tag === GroupTag.Leave) return this.leave(entry, source);
    const asked = body.int();
    const count = asked === -1 ? group.size : asked;
    if (tag === GroupTag.Freeze) return this.freeze(entry, source, count);
    barrier.arrive(source, count, readHandover(body));
    return undefined;
  }

  private join(name: string, tid: number): number {
    const entry = this.entries.get(name) ?? this.create(name);
    if (entry.group.state !== GroupState.Dynamic) return PvmNotInGroup;
    if (entry.group.instanceOf(tid) !== undefined) return PvmDupGroup;
    this.announceChange(entry);
    const instance = entry.group.add(tid);
    this.links.changed?.(entry.group);
    const watched = this.joined.get(tid);
    this.joined.set(tid, (watched ?? new Set()).add(entry));
    if (!watched) this.links.watch(tid);
    return instance;
  }

  private create(name: string): Entry {
    const board = (this.board ??= this.openBoard());
    const group = new Group(name, board?.claim() ?? NO_PLACE);
    const barrier = new Barrier(group, {
      board,
      newLeaseId: () => this.nextSerial(),
      reply: (tid, values) => this.links.reply(tid, GroupTag.Barrier, fields(values)),
      wake: (tid) => this.links.wake(tid),
    });
    const entry = { group, barrier };
    this.entries.set(name, entry);
    return entry;
  }

  private leave(entry: Entry, tid: number): number {
    const { group, barrier } = entry;
    this.announceChange(entry);
    group.remove(tid);
    this.links.changed?.(group);
    this.joined.get(tid)?.delete(entry);
    if (group.state === GroupState.Broken)
      for (const waiter of barrier.meeting.cancel())
        this.links.reply(waiter, GroupTag.Barrier, fields([PvmNoGroup]));
    if (group.size === 0) {
      this.entries.delete(group.name);
      this.board?.release(group.place);
    }
    return PvmOk;
  }

  private freeze(entry: Entry, tid: number, count: number): number | undefined {
    const { group } = entry;
    if (group.state === GroupState.Frozen) return PvmDupGroup;
    if (group.state === GroupState.Broken || !group.freezing.accepts(count)) return PvmMismatch;
    group.freezing.arrive(count, tid, false);
    if (group.freezing.waiting.length < count) return undefined;
    this.announceChange(entry);
    group.state = GroupState.Frozen;
    const reply = withState(group, [count]);
    for (const waiter of group.freezing.cancel()) this.links.reply(waiter, GroupTag.Freeze, reply);
    return undefined;
  }

  /** Comes before any reply, so whoever hears of the change also finds their copy out of date. */
  private announceChange({ group, barrier }: Entry): void {
    group.generation = this.nextSerial();
    this.board?.write(group.place, "generation", group.generation);
    barrier.endLease();
  }

  private nextSerial(): number {
    return (this.serial = (this.serial % 0x7fffffff) + 1);
  }

  private describeBoard(): Packer | number {
    const board = (this.board ??= this.openBoard());
    return board ? fields(board.address) : PvmOutOfRes;
  }

  private list(): Packer {
    const reply = fields([this.entries.size]);
    for (const { group, barrier } of this.entries.values()) {
      const { count, waiting } = barrier.meeting;
      packName(reply, group.name).ints([group.size, group.slots.length, count, waiting.length]);
      reply.ints(group.slots).ints(waiting);
    }
    return reply;
  }
}

/** Old programs use any character set; Latin-1 keeps names with different bytes apart. */
function readName(body: Unpacker): string {
  return body.bytes(body.int()).toString("latin1").split("\0", 1)[0];
}

function readHandover(body: Unpacker): Handover | undefined {
  if (body.remaining < 12) return undefined;
  return { lease: body.int(), arrivals: body.int(), arrived: body.int() === 1 };
}
