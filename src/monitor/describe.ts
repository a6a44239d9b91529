// Puts waits into words. The page uses this too, so it imports nothing of Node's.

import type { Awaited } from "./events.js";

const ANY = -1;

export function describeTid(tid: number): string {
  return `t${(tid >>> 0).toString(16)}`;
}

/** Follows "waits for". */
export function describeAwaited(awaited: Awaited, nameOf: (tid: number) => string = describeTid): string {
  switch (awaited.what) {
    case "message": {
      const { from, tag, context } = awaited;
      const sender = from === ANY ? "any task" : nameOf(from);
      const place = context > 0 ? ` in context ${context}` : "";
      return `a message from ${sender} with ${tag === ANY ? "any tag" : `tag ${tag}`}${place}`;
    }
    case "barrier":
    case "freeze": {
      const count = awaited.count === ANY ? "-1 (all members)" : awaited.count;
      return `the ${awaited.what} of group ${JSON.stringify(awaited.group)} with count ${count}`;
    }
    case "collective":
      return `the part of ${nameOf(awaited.from)} in a collective call of group ${JSON.stringify(awaited.group)} with tag ${awaited.tag}`;
    case "mailbox":
      return `the mailbox entry ${JSON.stringify(awaited.name)}`;
    case "output":
      return "the output of the tasks that it spawned";
    case "exit":
      return `the end of ${nameOf(awaited.from)}`;
  }
}

export function describeTask(tid: number, name: string | undefined): string {
  return name ? `${describeTid(tid)} (${name})` : describeTid(tid);
}
