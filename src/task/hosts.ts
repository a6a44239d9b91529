import { errorText, PvmHostFail, PvmNoHost } from "../api/errors.js";
import { requests } from "../wire/generated/requests.js";
import { requireInteger, requireName } from "./arguments.js";
import type { Endpoint } from "./endpoint.js";
import { check, failure, PvmError } from "./error.js";

export interface Host {
  readonly tid: number;
  readonly name: string;
  readonly arch: string;
  /** Relative speed; 1000 unless a hostfile says otherwise. */
  readonly speed: number;
  /** Equal for hosts that can exchange raw data. */
  readonly signature: number;
}

/** The hosts of the machine. */
export class Hosts {
  readonly #endpoint: Endpoint;

  constructor(endpoint: Endpoint) {
    this.#endpoint = endpoint;
  }

  /** Every host, the master first. */
  async list(): Promise<Host[]> {
    return (await this.#endpoint.request(requests.config, {})).hosts;
  }

  /** Each name may be followed by hostfile options. If any fails, the error's `results` tell of all. */
  async add(...names: string[]): Promise<Host[]> {
    const { tag, encodeRequest, decodeReply } = requests.addhost;
    const message = await this.#endpoint.ask(tag, encodeRequest({ names: checkNames(names) }));
    const reply = message.read(decodeReply);
    if (typeof reply === "number") throw failure(reply, `add ${names.join(", ")}`);
    const results = reply.hosts.map(({ tid }) => tid);
    // Our daemon goes on to say which step failed for each host.
    const reasons = results.map(() => (message.remaining > 0 ? message.unpackString() : ""));
    checkEach("add", names, results, reasons);
    return reply.hosts;
  }

  /** If any fails, the error's `results` tell of all. */
  async delete(...names: string[]): Promise<void> {
    const reply = await this.#endpoint.request(requests.delhost, { names: checkNames(names) });
    if (typeof reply === "number") throw failure(reply, `delete ${names.join(", ")}`);
    checkEach("delete", names, reply.statuses);
  }

  async status(name: string): Promise<"up" | "unreachable" | "absent"> {
    const { status } = await this.#endpoint.request(requests.mstat, { host: requireName("name", name) });
    if (status === PvmNoHost) return "absent";
    if (status === PvmHostFail) return "unreachable";
    check(status, `ask about ${name}`);
    return "up";
  }

  /** A host's time of day, and how far this host's clock is ahead of it, in milliseconds. */
  async clock(host: number): Promise<{ time: number; offset: number }> {
    const now = (): number => performance.timeOrigin + performance.now();
    const before = now();
    const reply = await this.#endpoint.request(requests.hostsync, { host: requireInteger("host", host) });
    if (typeof reply === "number") throw failure(reply, "read the host's clock");
    const time = (reply.seconds >>> 0) * 1e3 + reply.microseconds / 1e3;
    return { time, offset: (before + now()) / 2 - time };
  }
}

function checkNames(names: string[]): string[] {
  requireInteger("the number of hosts", names.length, 1);
  return names.map((name) => requireName("a host", name));
}

function checkEach(verb: string, names: string[], results: number[], reasons: string[] = []): void {
  const failed = results.findIndex((result) => result < 0);
  if (failed < 0) return;
  const { code } = failure(results[failed], verb);
  const lines = names.flatMap((name, index) =>
    results[index] < 0 ? [`cannot ${verb} ${name}: ${reasons[index] || errorText(results[index])}`] : [],
  );
  throw new PvmError(code, lines.join("\n"), { results });
}
