import { Encoding } from "./protocol.js";

export interface Envelope {
  destination: number;
  source: number;
  encoding: number;
  tag: number;
  context: number;
  /** Pairs a reply with its request. */
  waitId: number;
}

export interface Message extends Envelope {
  /** The body, in the pieces that it came in: XDR padding is measured from the start of each. */
  fragments: readonly Buffer[];
}

/** An XDR message, with zeros for the envelope's fields that are not given. */
export function makeMessage(envelope: Partial<Envelope>, body?: Buffer): Message {
  return {
    destination: envelope.destination ?? 0,
    source: envelope.source ?? 0,
    encoding: envelope.encoding ?? Encoding.xdr,
    tag: (envelope.tag ?? 0) | 0,
    context: envelope.context ?? 0,
    waitId: envelope.waitId ?? 0,
    fragments: body ? [body] : [],
  };
}

export function bodyLength({ fragments }: Pick<Message, "fragments">): number {
  let length = 0;
  for (const fragment of fragments) length += fragment.length;
  return length;
}
