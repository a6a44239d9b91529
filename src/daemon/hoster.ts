import { SM_STHOST, SM_STHOSTACK } from "../api/tags.js";
import { Context } from "../wire/protocol.js";
import type { Daemon } from "./daemon.js";
import { ints } from "./requests.js";
import type { Task } from "./task.js";

export interface HostStart {
  readonly tid: number;
  /** The hostfile's `so=`. */
  readonly options: string;
  /** `host` or `user@host`. */
  readonly login: string;
  /** The shell command to run there. */
  readonly command: string;
  readonly vmid: string;
}

/** For each host TID, the line that its daemon printed or the name of an error. */
export type HostStartResults = Map<number, string>;

/** Asks a registered hoster to start daemons. */
export class Hoster {
  private readonly pending = new Map<number, { hoster: Task; resolve(results: HostStartResults): void }>();
  private lastWaitId = 0;

  constructor(private readonly daemon: Daemon) {
    daemon.requests.on(SM_STHOSTACK, (caller, body, { waitId }) => {
      if (this.pending.get(waitId)?.hoster !== caller) return;
      this.finish(waitId, new Map(body.list((): [number, string] => [body.int(), body.string()])));
    });
    daemon.events.on("taskEnded", (task) => {
      for (const [waitId, { hoster }] of this.pending) if (hoster === task) this.finish(waitId, new Map());
    });
  }

  get registered(): boolean {
    return this.daemon.roles.hoster !== undefined;
  }

  /** Gives no results if there is no hoster, or if it ends before it answers. */
  async start(hosts: readonly HostStart[]): Promise<HostStartResults> {
    const { hoster } = this.daemon.roles;
    if (!hoster) return new Map();
    const body = ints(hosts.length);
    const windowsCommand = "";
    for (const { tid, options, login, command, vmid } of hosts)
      body.int(tid).string(options).string(login).string(command).string(windowsCommand).string(vmid);
    const waitId = ++this.lastWaitId;
    this.daemon.router.tell({ tid: hoster.tid, context: Context.base, tag: SM_STHOST }, body, waitId);
    return new Promise((resolve) => this.pending.set(waitId, { hoster, resolve }));
  }

  private finish(waitId: number, results: HostStartResults): void {
    this.pending.get(waitId)?.resolve(results);
    this.pending.delete(waitId);
  }
}
