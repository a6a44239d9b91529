import * as flags from "../api/constants.js";
import { PvmNotFound } from "../api/errors.js";
import { TM_DB, TMDB_GET, TMDB_NAMES, TMDB_PUT, TMDB_REMOVE, TMDB_RESET } from "../api/tags.js";
import { makeMessage } from "../wire/message.js";
import { Packer } from "../wire/packer.js";
import { requireInteger, requireName, requireText } from "./arguments.js";
import { bodyOf, type Data, type EncodingName } from "./body.js";
import type { AskOptions, Endpoint } from "./endpoint.js";
import { check } from "./error.js";
import type { Message, Received } from "./message.js";
import type { Abortable } from "./waiting.js";

export interface PutOptions {
  /** The default is 0, or with `multiple` the first that is free. */
  index?: number;
  /** The entry outlives this task. */
  persistent?: boolean;
  /** Adds an entry beside those of the same name. */
  multiple?: boolean;
  /** Other tasks may replace or delete the entry. */
  overwritable?: boolean;
  encoding?: EncodingName;
}

export interface GetOptions extends Abortable {
  /** The default is 0. */
  index?: number;
  /** Takes the first entry at or after `index`. */
  first?: boolean;
  /** Also deletes the entry. */
  remove?: boolean;
  /** Waits until there is an entry. */
  wait?: boolean;
}

export interface MailboxEntry {
  readonly name: string;
  readonly index: number;
  /** 0 once the owner of a persistent entry has ended. */
  readonly owner: number;
  /** The `PvmMbox` flags of pvm3.h. */
  readonly flags: number;
}

const NO_INDEX = -1;

/** Messages kept under names, for the whole machine. */
export class Mailbox {
  readonly #endpoint: Endpoint;

  constructor(endpoint: Endpoint) {
    this.#endpoint = endpoint;
  }

  /** Stores a message, and returns its index. */
  async put(name: string, data: Data, options: PutOptions = {}): Promise<number> {
    const body = bodyOf(data, options.encoding);
    const envelope = makeMessage({ source: this.#endpoint.tid, encoding: body.encoding });
    const bits =
      (options.persistent ? flags.PvmMboxPersistent : 0) |
      (options.multiple ? flags.PvmMboxMultiInstance : 0) |
      (options.overwritable ? flags.PvmMboxOverWritable : 0);
    const request = this.#request(TMDB_PUT, requireName("name", name), options.index ?? NO_INDEX, bits);
    const { result } = await this.#ask(request.message({ ...envelope, fragments: body.fragments() }));
    return check(result, `store "${name}" in the mailbox`);
  }

  get(name: string, options: GetOptions & { wait: true }): Promise<Message>;
  get(name: string, options?: GetOptions): Promise<Message | undefined>;
  async get(name: string, options: GetOptions = {}): Promise<Message | undefined> {
    const { signal, ...unstoppable } = options;
    if (!signal || !options.remove) return this.#get(name, options);
    // The daemon cannot be told of an abort, so a request that removes must never be abandoned.
    while (await this.#get(name, { ...options, remove: false })) {
      const entry = await this.#get(name, { ...unstoppable, wait: false });
      if (entry) return entry;
    }
    return undefined;
  }

  /** Whether there was such an entry. */
  async delete(name: string, index = 0): Promise<boolean> {
    const { result } = await this.#ask(this.#request(TMDB_REMOVE, requireName("name", name), index, 0));
    return result !== PvmNotFound && check(result, `delete "${name}" from the mailbox`) >= 0;
  }

  /** The entries whose name contains `pattern`, in which `*` stands for any text. */
  async list(pattern = ""): Promise<MailboxEntry[]> {
    const { result, reply } = await this.#ask(
      this.#request(TMDB_NAMES, requireText("pattern", pattern), 0, 0),
    );
    check(result, "list the mailbox");
    const classes = reply.read((reader) =>
      reader.list(() => {
        const name = reader.string();
        return reader.list(() => ({ name, index: reader.int(), owner: reader.int(), flags: reader.int() }));
      }),
    );
    return classes.flat();
  }

  /**
   * Deletes the persistent entries whose owner has ended, or only those of `name` and `index`.
   * With `spare`, those of every living task outside that list go too, when it ends.
   */
  async reset(options: { name?: string; index?: number; spare?: readonly number[] } = {}): Promise<void> {
    const { name = "", index = NO_INDEX, spare } = options;
    const request = this.#request(TMDB_RESET, requireText("name", name), index, spare ? 1 : 0);
    const { result } = await this.#ask(request.int(spare?.length ?? 0).ints(spare ?? []));
    check(result, "reset the mailbox");
  }

  async #get(name: string, options: GetOptions): Promise<Message | undefined> {
    const bits =
      (options.first ? flags.PvmMboxFirstAvail : 0) |
      (options.remove ? flags.PvmMboxReadAndDelete : 0) |
      (options.wait ? flags.PvmMboxWaitForInfo : 0);
    const request = this.#request(TMDB_GET, requireName("name", name), options.index ?? 0, bits);
    const { result, reply } = await this.#ask(request, {
      signal: options.signal,
      awaited: options.wait ? { what: "mailbox", name } : undefined,
    });
    if (result === PvmNotFound) return undefined;
    check(result, `read "${name}" from the mailbox`);
    return reply.unpackMessage();
  }

  #request(operation: number, name: string, index: number, bits: number): Packer {
    requireInteger("index", index, NO_INDEX);
    return new Packer().int(operation).int(this.#endpoint.tid).string(name).int(index).int(bits);
  }

  async #ask(request: Packer, options?: AskOptions): Promise<{ result: number; reply: Received }> {
    const reply = await this.#endpoint.ask(TM_DB, request.finish(), options);
    return { result: reply.read((reader) => reader.int()), reply };
  }
}
