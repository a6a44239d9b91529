import { randomBytes } from "node:crypto";
import * as codes from "../../api/error-codes.js";
import { hostNumberOf, makeTid, MAX_HOST_NUMBER } from "../../wire/tid.js";
import type { Daemon } from "../daemon.js";
import type { Host } from "../hosts.js";
import type { AddFailure, Cluster } from "../peers.js";
import { AddError } from "./add-error.js";
import { isLoopback, isThisHost, ownAddressNamed } from "./addresses.js";
import { MASTER } from "./control.js";
import { EMPTY_HOSTFILE, type HostEntry, type Hostfile, parseHostLine, sameName } from "./hostfile.js";
import { localDaemon, toHost } from "./local-daemon.js";
import type { SharedPrograms } from "./programs.js";
import { type Joined, recruit, type Terms } from "./recruit.js";
import { Roster } from "./roster.js";
import { hostTimeoutMs, machineWideEnvironment } from "./settings.js";
import { type Candidate, type Hoster, Starter } from "./starter.js";
import { Turns } from "./turns.js";

const KEY_SIZE = 32;

export interface MasterPlan {
  hostfile?: Hostfile;
  programs?: SharedPrograms;
  /** The value of `-n`. */
  givenName?: string;
}

/** Adds and deletes the hosts of a machine. */
export class Master implements Cluster {
  private readonly key = randomBytes(KEY_SIZE);
  private readonly timeoutMs: number;
  private readonly roster: Roster;
  private readonly starter: Starter;
  /** An addition that finds another running waits for it, which spares its caller PvmAlready. */
  private readonly additions = new Turns(1);
  private address: string | undefined;
  private halting = false;

  constructor(
    private readonly daemon: Daemon,
    private readonly plan: MasterPlan,
  ) {
    const { environment } = daemon.settings;
    this.timeoutMs = hostTimeoutMs(environment);
    this.roster = new Roster(localDaemon(daemon));
    this.starter = new Starter(environment, daemon.log);
  }

  send(hostNumber: number, parts: Uint8Array[]): void {
    this.roster.send(hostNumber, parts);
  }

  queuedBytes(hostNumber: number): number {
    return this.roster.queuedBytes(hostNumber);
  }

  addHosts(lines: string[]): Promise<(Host | AddFailure)[]> {
    const parse = (line: string): HostEntry | AddFailure => {
      try {
        return parseHostLine(line, this.plan.hostfile ?? EMPTY_HOSTFILE);
      } catch (error) {
        return this.failure("a host", new AddError("PvmBadParam", (error as Error).message));
      }
    };
    return this.addEntries(lines.map(parse));
  }

  /** Starts the hosts in parallel, and gives a result for each when all have joined or failed. */
  addEntries(entries: (HostEntry | AddFailure)[]): Promise<(Host | AddFailure)[]> {
    return this.additions.take(async () => {
      const vetted = await this.vet(entries);
      const candidates = vetted.filter((entry) => "number" in entry);
      const outcomes = await this.join(candidates);
      return vetted.map((entry) => ("number" in entry ? outcomes[candidates.indexOf(entry)] : entry));
    });
  }

  deleteHosts(names: string[]): Promise<number[]> {
    const remove = async (name: string): Promise<number> => {
      const host = this.daemon.hosts.named(name);
      if (!host) return codes.PvmNoHost;
      if (host === this.daemon.hosts.self) return codes.PvmBadParam;
      await this.roster.dismiss(hostNumberOf(host.tid), "this host was deleted");
      this.daemon.log(`deleted host ${host.name}`);
      return codes.PvmOk;
    };
    return Promise.all(names.map(remove));
  }

  async halt(): Promise<void> {
    this.halting = true;
    await Promise.all(
      this.roster.members.map(({ number }) => this.roster.dismiss(number, "the machine halted")),
    );
    await this.starter.stopAll();
  }

  /** Numbers the hosts that may be added. */
  private async vet(entries: (HostEntry | AddFailure)[]): Promise<(Candidate | AddFailure)[]> {
    const { hosts } = this.daemon;
    const isUs = await Promise.all(
      entries.map((entry) => "name" in entry && isThisHost(entry, hosts.self.name)),
    );
    const names = hosts.all().map(({ name }) => name);
    const numbers = this.roster.freeNumbers();
    return entries.map((entry, index) => {
      if (!("name" in entry)) return entry;
      if (isUs[index] || (!entry.overloaded && names.some((name) => sameName(name, entry.name))))
        // Not logged: pvm_start_pvmd adds the master to learn when the hostfile's hosts are up.
        return { code: codes.PvmDupHost, reason: "it is in the machine already" };
      const number = numbers.next().value;
      if (number === undefined)
        return this.failure(
          entry.name,
          new AddError("PvmOutOfRes", `a machine holds ${MAX_HOST_NUMBER} hosts`),
        );
      names.push(entry.name);
      return { ...entry, number };
    });
  }

  private async join(candidates: Candidate[]): Promise<(Host | AddFailure)[]> {
    if (candidates.length === 0) return [];
    const terms = await this.terms();
    const launches = this.starter.start(candidates, this.hoster());
    const attempt = (host: Candidate, index: number): Promise<Joined | AddFailure> =>
      recruit(host, launches[index], terms).catch((error: Error) => {
        launches[index].stop();
        return this.failure(host.name, error);
      });
    const outcomes = await Promise.all(candidates.map(attempt));
    const joined = outcomes.filter((outcome) => "member" in outcome);
    // The master's own name may be loopback; the address by which it reached another host is not.
    this.address ??= joined.map(({ masterAddress }) => masterAddress).find((address) => !isLoopback(address));
    this.daemon.address = this.address ?? this.daemon.address;
    const added = await this.roster.admit(joined);
    return outcomes.map((outcome) => {
      if (!("member" in outcome)) return outcome;
      const { member } = outcome;
      if (!added.includes(member))
        return this.failure(
          member.name,
          new AddError("PvmCantStart", "it was lost as soon as it had joined"),
        );
      this.daemon.log(`added host ${member.name} at ${member.endpoint?.addresses[0]}`);
      return toHost(member);
    });
  }

  private async terms(): Promise<Terms> {
    const { hosts, settings } = this.daemon;
    const { programs, givenName } = this.plan;
    const { name, arch, speed, signature } = hosts.self;
    return {
      key: this.key.toString("hex"),
      timeoutMs: this.timeoutMs,
      environment: machineWideEnvironment(settings.environment),
      master: { number: MASTER, name, arch, speed, signature },
      frontEnd: settings.frontEnd,
      programs,
      localAddress: givenName ? await ownAddressNamed(givenName) : undefined,
    };
  }

  private hoster(): Hoster | undefined {
    const { hoster } = this.daemon;
    if (!hoster.registered) return undefined;
    return async (orders) => {
      const lines = await hoster.start(orders.map((order) => ({ ...order, tid: makeTid(order.number) })));
      return new Map([...lines].map(([tid, line]) => [hostNumberOf(tid), line]));
    };
  }

  private failure(name: string, error: Error): AddFailure {
    if (!this.halting) this.daemon.warn(`cannot add ${name}: ${error.message}`);
    return { code: codes[error instanceof AddError ? error.code : "PvmDSysErr"], reason: error.message };
  }
}
