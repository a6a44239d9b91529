// pvm_notify. A request is kept by the daemon of the task that made it.

import { PvmHostAdd, PvmHostDelete, PvmNotifyCancel, PvmTaskExit } from "../api/constants.js";
import { TM_NOTIFY } from "../api/tags.js";
import { hostOf } from "../wire/tid.js";
import type { Daemon } from "./daemon.js";
import { counted, ints } from "./requests.js";
import type { Sink, Task } from "./task.js";

/** A wish to hear that a task or host has gone. */
interface Departure {
  readonly kind: number;
  readonly subject: number;
  readonly sink: Sink;
  readonly waitId: number;
  cancelWatch?: () => void;
}

/** A wish to hear of new hosts, `count` more times, or always if that is negative. */
interface Arrivals {
  readonly sink: Sink;
  count: number;
}

export function serveNotices({ requests, router, exits, hosts, events }: Daemon): void {
  const departures = new Map<Task, Set<Departure>>();
  const arrivals = new Set<Arrivals>();

  function notify(task: Task, wish: Departure): void {
    departures.get(task)?.delete(wish);
    wish.cancelWatch?.();
    router.tell(wish.sink, ints(wish.subject), wish.waitId);
  }

  function watch(task: Task, wish: Departure): void {
    const { kind, subject } = wish;
    const goneFromHere = kind === PvmTaskExit && hosts.isLocal(subject) && !exits.livesHere(subject);
    if (goneFromHere || !hosts.get(subject)) return notify(task, wish);
    departures.set(task, (departures.get(task) ?? new Set<Departure>()).add(wish));
    if (kind === PvmTaskExit) wish.cancelWatch = exits.watch(subject, () => notify(task, wish));
  }

  requests.on(TM_NOTIFY, (caller, body, { waitId }) => {
    const [what, context, tag, count] = body.ints(4);
    const kind = what & ~PvmNotifyCancel;
    const cancelling = kind !== what;
    const sink = { tid: caller.tid, context, tag };
    const sameSink = (other: Sink): boolean =>
      other.tid === sink.tid && other.context === context && other.tag === tag;

    if (kind === PvmHostAdd) {
      for (const wish of arrivals) if (sameSink(wish.sink)) arrivals.delete(wish);
      if (count !== 0 && !cancelling) arrivals.add({ sink, count });
    } else if (kind === PvmTaskExit || kind === PvmHostDelete) {
      const subjects = body.ints(count);
      if (!cancelling) return subjects.forEach((subject) => watch(caller, { kind, subject, sink, waitId }));
      // Cancelling delivers the notice at once, as programs written for stock expect.
      const cancelled = new Set(subjects);
      for (const wish of departures.get(caller) ?? [])
        if (wish.kind === kind && cancelled.has(wish.subject) && sameSink(wish.sink)) notify(caller, wish);
    }
  });

  events.on("taskEnded", (task) => {
    for (const wish of departures.get(task) ?? []) wish.cancelWatch?.();
    departures.delete(task);
    for (const wish of arrivals) if (wish.sink.tid === task.tid) arrivals.delete(wish);
  });

  events.on("hostLost", (host) => {
    for (const [task, wishes] of departures)
      for (const wish of wishes)
        if (wish.kind === PvmHostDelete && hostOf(wish.subject) === host.tid) notify(task, wish);
  });

  events.on("hostsAdded", (added) => {
    for (const wish of arrivals) {
      router.tell(wish.sink, counted(added.map((host) => host.tid)));
      if (--wish.count === 0) arrivals.delete(wish);
    }
  });
}
