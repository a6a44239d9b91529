import type { Task } from "../task/index.js";
import type { Feed } from "./events.js";

export interface Attachment extends AsyncDisposable {
  /** Begins with the hosts, tasks and groups that exist. Ends when the machine halts, or on disposal. */
  readonly feed: Feed;
  /** For spawning, killing and the like. It is in no task list, and not in the feed. */
  readonly task: Task;
  /** The present, on the feed's clock. */
  now(): number;
}
