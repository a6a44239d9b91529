// What a task does when the daemon speaks for an observer.

import { MAX_LISTED_MESSAGES, ObservationTag } from "../../api/observation.js";
import { encodeTaskState } from "../../wire/survey.js";
import { holdingEndpoints, type Endpoint } from "../endpoint.js";
import { findPending } from "./pending.js";
import { Recorder } from "./recorder.js";

/** `bits` are those of `Observe`; 0 ends the recording. */
export function takeOrder(endpoint: Endpoint, bits: number): void {
  endpoint.recorder?.stop();
  endpoint.recorder = bits ? new Recorder(endpoint, bits) : undefined;
}

export function answerSurvey(endpoint: Endpoint): void {
  const { inbox, connection } = endpoint;
  const pending = connection.backlog > 0 ? "send" : findPending(holdingEndpoints);
  if (inbox.waiters.length > 0) endpoint.lanes?.drainAll();
  const holds = [...endpoint.holds];
  const waits = holds.flatMap(({ awaited, timed = false }) => (awaited ? [{ awaited, timed }] : []));
  const queued = inbox.list(MAX_LISTED_MESSAGES).map(({ from, tag, context, byteLength: bytes }) => {
    return { from, tag, context, bytes };
  });
  const state = {
    activity: endpoint.activity,
    // A hold that awaits nothing in particular is a request, which the daemon will answer.
    pending: pending === "nothing" && waits.length < holds.length ? ("work" as const) : pending,
    waits,
    queuedCount: inbox.size,
    queued,
  };
  endpoint.tell(ObservationTag.answer, encodeTaskState(state));
}
