// Messages between libraries, which a program never sees.

import { Advice, DAEMON_MAGIC } from "../api/extensions.js";
import { ObserverAdvice } from "../api/observation.js";
import * as tags from "../api/tags.js";
import { PROTOCOL_VERSION } from "../wire/protocol.js";
import { isDaemon } from "../wire/tid.js";
import { protocolBody } from "./body.js";
import type { Endpoint } from "./endpoint.js";
import { PvmError } from "./error.js";
import { OFFER_BYTES } from "./lanes/library.js";
import { Link, LINK_MAGIC } from "./link.js";
import type { Received } from "./message.js";
import { answerSurvey, takeOrder } from "./observe/advice.js";
import { readSink, redirect } from "./sinks.js";

const REFUSED = 1;

export function handleControl(endpoint: Endpoint, message: Received): void {
  try {
    obey(endpoint, message);
  } catch (error) {
    // Another task's malformed message is no reason to fail this one.
    if (!(error instanceof PvmError)) throw error;
  }
}

function obey(endpoint: Endpoint, message: Received): void {
  switch (message.tag) {
    case tags.TC_CONREQ: {
      // The asker blocks until it is answered, and after a refusal uses the daemon.
      const answer = protocolBody((packer) => packer.int(PROTOCOL_VERSION).int(REFUSED).string(""));
      return endpoint.sendControl(message.from, tags.TC_CONACK, answer);
    }
    case tags.TC_TASKEXIT:
      return isDaemon(message.from) ? takeExit(endpoint, message) : undefined;
    case tags.TC_NOOP:
      return takeExtension(endpoint, message);
    case tags.TC_SETTRACE: {
      const [trace, output] = [readSink(message), readSink(message)].map((sink) =>
        sink.tid > 0 ? sink : undefined,
      );
      // It can fail only if the daemon is lost, which the program's own calls will report.
      return void redirect(endpoint, { trace, output }).catch(() => {});
    }
    case tags.TC_SIBLINGS:
      return endpoint.inbox.deliver(message);
  }
}

function takeExit({ lanes, exits }: Endpoint, notice: Received): void {
  const tid = notice.read((reader) => reader.int());
  lanes?.drain(tid);
  exits.announce(tid);
}

/** Stock PVM ignores TC_NOOP, so our additions travel in it. An empty one is a wake-up. */
function takeExtension(endpoint: Endpoint, message: Received): void {
  if (message.remaining === 0) return endpoint.lanes?.wake();
  const magic = message.read((reader) => reader.int());
  if (magic === LINK_MAGIC) return takeLink(endpoint, message);
  if (magic === DAEMON_MAGIC && isDaemon(message.from)) takeAdvice(endpoint, message);
}

function takeLink({ lanes, exits, fullInboxes }: Endpoint, message: Received): void {
  const { from } = message;
  switch (message.read((reader) => reader.int())) {
    case Link.offer:
      return lanes?.takeOffer(from, message.unpack(Uint8Array, OFFER_BYTES));
    case Link.mark:
      return lanes?.takeMark(from);
    case Link.queueFull:
      fullInboxes.get(from)?.();
      return void fullInboxes.set(
        from,
        exits.watch(from, () => fullInboxes.delete(from)),
      );
    case Link.queueOpen:
      fullInboxes.get(from)?.();
      return void fullInboxes.delete(from);
  }
}

function takeAdvice(endpoint: Endpoint, message: Received): void {
  const advice = message.read((reader) => reader.int());
  if (advice === ObserverAdvice.survey) return answerSurvey(endpoint);
  if (advice === ObserverAdvice.observe)
    return takeOrder(
      endpoint,
      message.read((reader) => reader.int()),
    );
  const tid = message.read((reader) => reader.int());

  if (advice === Advice.queueFull) endpoint.fullQueues.add(tid);
  if (advice === Advice.queueOpen) endpoint.fullQueues.delete(tid);
  if (advice === Advice.cutOff)
    endpoint.close(new PvmError("PvmSysErr", `the daemon disconnected this task: ${message.unpackString()}`));
}
