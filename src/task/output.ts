import { StringDecoder } from "node:string_decoder";
import { SYSCTX_RS4, TO_EOF, TO_SPAWN } from "../api/tags.js";
import type { Endpoint } from "./endpoint.js";
import { ANY } from "./inbox.js";
import type { Received } from "./message.js";
import type { Sink } from "./sinks.js";

export interface OutputLine {
  readonly tid: number;
  /** Without its newline. */
  readonly text: string;
}

interface Source {
  readonly decoder: StringDecoder;
  unfinished: string;
  spawned: boolean;
  ended: boolean;
}

/** A task that never ends its line cannot make this one hold all that it writes. */
const LONGEST_LINE = 1 << 20;

let lastTag = 0;

/**
 * A sink to give to `spawn`. It yields the lines that those tasks and their descendants write,
 * and finishes when they have all ended.
 */
export class Output implements Sink, AsyncIterable<OutputLine> {
  readonly tid: number;
  /** No program receives in this context, so its own receives never meet the records. */
  readonly context: number = SYSCTX_RS4;
  readonly tag = ++lastTag;
  readonly #endpoint: Endpoint;
  readonly #sources = new Map<number, Source>();
  /** Kept here so that a loop which breaks off loses none. */
  #lines: OutputLine[] = [];
  #nextLine = 0;

  constructor(endpoint: Endpoint) {
    this.#endpoint = endpoint;
    this.tid = endpoint.tid;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<OutputLine, void> {
    const filter = { from: ANY, tag: this.tag, context: this.context, awaited: { what: "output" } as const };
    let begun = this.#nextLine < this.#lines.length;
    for (; ; begun = true) {
      while (this.#nextLine < this.#lines.length) yield this.#lines[this.#nextLine++];
      const finished = begun && this.#sources.size === 0;
      const record = finished
        ? this.#endpoint.inbox.take(filter, false)
        : await this.#endpoint.receive(filter);
      if (!record) return;
      this.#lines = this.#read(record);
      this.#nextLine = 0;
    }
  }

  #read(record: Received): OutputLine[] {
    const [tid, count] = record.read((reader) => reader.ints(2));
    const source = this.#sources.get(tid) ?? {
      decoder: new StringDecoder(),
      unfinished: "",
      spawned: false,
      ended: false,
    };
    source.spawned ||= count === TO_SPAWN;
    source.ended ||= count === TO_EOF;
    // Between hosts, word of the spawn can come after the end.
    if (source.spawned && source.ended) this.#sources.delete(tid);
    else this.#sources.set(tid, source);
    if (count < 0) return [];

    const text =
      count > 0 ? source.decoder.write(record.read((reader) => reader.bytes(count))) : source.decoder.end();
    const lines = (source.unfinished + text).split("\n");
    const last = lines.pop() ?? "";
    const complete = last.length >= (source.ended ? 1 : LONGEST_LINE);
    if (complete) lines.push(last);
    source.unfinished = complete ? "" : last;
    return lines.map((text) => ({ tid, text }));
  }
}
