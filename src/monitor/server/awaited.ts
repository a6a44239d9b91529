import { formatTid } from "../../wire/tid.js";
import type { Awaited } from "../events.js";

export function describeAwaited(awaited: Awaited): string {
  switch (awaited.what) {
    case "message": {
      const tag = awaited.tag < 0 ? "any tag" : `tag ${awaited.tag}`;
      return `${tag} from ${awaited.from === -1 ? "any task" : formatTid(awaited.from)}`;
    }
    case "barrier":
    case "freeze":
    case "collective":
      return `a ${awaited.what} in group ${awaited.group}`;
    case "mailbox":
      return `the mailbox entry ${awaited.name}`;
    case "output":
      return "the end of its children's output";
  }
}
