import { PvmTaskExit } from "../api/constants.js";
import { TC_TASKEXIT, TM_NOTIFY } from "../api/tags.js";
import { makeMessage } from "../wire/message.js";
import { Packer } from "../wire/packer.js";
import { Context } from "../wire/protocol.js";
import { LOCAL_DAEMON } from "../wire/tid.js";
import type { Connection } from "./connection.js";

/** Tells the library of tasks that end, asking the daemon once about each. */
export class Exits {
  private readonly listeners = new Map<number, Set<() => void>>();

  constructor(private readonly connection: Connection) {}

  /** Returns a function that stops listening. */
  watch(tid: number, listener: () => void): () => void {
    const listeners = this.listeners.get(tid) ?? this.askAbout(tid);
    listeners.add(listener);
    return () => listeners.delete(listener);
  }

  announce(tid: number): void {
    const listeners = this.listeners.get(tid) ?? [];
    this.listeners.delete(tid);
    for (const listener of listeners) listener();
  }

  private askAbout(tid: number): Set<() => void> {
    const body = new Packer().ints([PvmTaskExit, Context.control, TC_TASKEXIT, 1, tid]).finish();
    this.connection.write(makeMessage({ destination: LOCAL_DAEMON, tag: TM_NOTIFY }, body));
    const listeners = new Set<() => void>();
    this.listeners.set(tid, listeners);
    return listeners;
  }
}
