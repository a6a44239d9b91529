// A task's answer to a survey. src/native/observe/survey.c writes the same.

import { PENDING_KINDS, type TaskState } from "../api/observation.js";
import { buildAwaited, flattenAwaited } from "./event-records.js";
import { Packer } from "./packer.js";
import type { Unpacker } from "./unpacker.js";

export function encodeTaskState({ activity, pending, waits, queuedCount, queued }: TaskState): Buffer {
  const body = new Packer().ints([activity, PENDING_KINDS.indexOf(pending), waits.length]);
  for (const { awaited, timed } of waits) {
    const { fields, name } = flattenAwaited(awaited);
    body.ints([Number(timed), ...fields]).string(name);
  }
  body.ints([queuedCount, queued.length]);
  for (const { from, tag, context, bytes } of queued) body.ints([from, tag, context, bytes]);
  return body.finish();
}

export function decodeTaskState(body: Unpacker): TaskState {
  return {
    activity: body.int(),
    pending: PENDING_KINDS[body.int()] ?? "work",
    waits: body.list(() => ({ timed: body.int() !== 0, awaited: buildAwaited(body.ints(4), body.string()) })),
    queuedCount: body.int(),
    queued: body.list(() => ({ from: body.int(), tag: body.int(), context: body.int(), bytes: body.int() })),
  };
}
