// The requests that only read a group. Each gets the body that follows the group's name.

import { PvmNoGroup, PvmNoInst, PvmNotInGroup } from "../../api/error-codes.js";
import { EMPTY_SLOT, GroupState, GroupTag } from "../../api/group-protocol.js";
import { Packer } from "../../wire/packer.js";
import { hostOf } from "../../wire/tid.js";
import type { Unpacker } from "../../wire/unpacker.js";
import type { Group } from "./group.js";

type Query = (group: Group, body: Unpacker, asker: number) => Packer;

export function fields(values: Iterable<number>): Packer {
  return new Packer().ints(values);
}

function counted(values: number[]): number[] {
  return [values.length, ...values];
}

function hostTable({ hosts }: Group): number[] {
  return [hosts.length, ...hosts.map((host) => host.members), ...hosts.map((host) => host.coordinator)];
}

/** Stock reads the name's length into a buffer size, so it is counted in bytes. */
export function packName(reply: Packer, name: string): Packer {
  const bytes = Buffer.from(`${name}\0`, "latin1");
  return reply.ints([bytes.length - 1, bytes.length]).bytes(bytes);
}

/** Ends a reply with the group's state, and with its snapshot if it is frozen. */
export function withState(group: Group, values: number[], unfrozen: GroupState = GroupState.Dynamic): Packer {
  const reply = fields(values);
  if (group.state !== GroupState.Frozen) return reply.int(unfrozen);
  packName(reply.int(GroupState.Frozen), group.name);
  return reply.int(group.size).ints(counted(group.slots)).ints(hostTable(group));
}

function members(group: Group): Packer {
  return group.state === GroupState.Broken ? fields([PvmNoGroup]) : withState(group, counted(group.members));
}

function membersWithoutGaps(group: Group): Packer {
  const gaps = group.state !== GroupState.Broken && group.size < group.slots.length;
  return gaps ? fields([PvmNoInst]) : members(group);
}

function instanceOf(group: Group, body: Unpacker): Packer {
  const tid = body.int();
  // Programs ask for the instance of -1 to find a free one.
  const instance = tid === EMPTY_SLOT ? group.lowestFreeInstance : group.instanceOf(tid);
  return instance === undefined ? fields([PvmNotInGroup]) : withState(group, [instance]);
}

function tidOf(group: Group, body: Unpacker): Packer {
  const tid = group.slots[body.int()] ?? EMPTY_SLOT;
  return tid === EMPTY_SLOT ? fields([PvmNoInst]) : withState(group, [tid]);
}

function hostSummary(group: Group, body: Unpacker): Packer {
  const wanted = hostOf(body.int());
  const { hosts } = group;
  const share = hosts.find(({ host }) => host === wanted);
  return withState(group, [hosts.length, share?.members ?? 0, share?.coordinator ?? -1], group.state);
}

function view(group: Group, body: Unpacker, asker: number): Packer {
  const known = body.int();
  const reply = fields([group.generation]);
  if (known === group.generation) return reply;
  const departures = group.departuresSeenBy(asker, known);
  reply.ints([group.place, group.state]).ints(counted(group.slots)).int(departures.length);
  for (const { tid, instance } of departures) reply.int(tid).int(instance);
  return reply;
}

export const queries = new Map<number, Query>([
  [GroupTag.Members, members],
  [GroupTag.MembersWithoutGaps, membersWithoutGaps],
  [GroupTag.InstanceOf, instanceOf],
  [GroupTag.TidOf, tidOf],
  [GroupTag.Size, (group) => withState(group, [group.size])],
  [GroupTag.HostSummary, hostSummary],
  [GroupTag.AllHosts, (group) => withState(group, hostTable(group), group.state)],
  [GroupTag.View, view],
]);

/** The reply to a query about a group that does not exist. */
export function noSuchGroup(tag: number): Packer {
  if (tag === GroupTag.HostSummary) return fields([0, 0, -1, GroupState.Dynamic]);
  return fields(tag === GroupTag.AllHosts ? [0, GroupState.Dynamic] : [PvmNoGroup]);
}
