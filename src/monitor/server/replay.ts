import type { Feed } from "../events.js";
import { History } from "./history.js";
import type { Site } from "./http.js";
import { serveSite } from "./site.js";

/** Reads a recording to its end, then serves the page for it. */
export async function serveReplay(feed: Feed, port: number): Promise<Site> {
  const history = new History();
  for await (const events of feed) history.add(events);
  return serveSite({ history, status: () => ({ mode: "replay" }) }, port);
}
