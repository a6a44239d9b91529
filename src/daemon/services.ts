import { serveContexts } from "./contexts.js";
import { Daemon, type Surroundings } from "./daemon.js";
import { serveGroups } from "./groups/serve.js";
import { serveHosts } from "./host-requests.js";
import { serveNotices } from "./notices.js";
import { serveSurveys } from "./observe/survey.js";
import { serveResourceManager } from "./resource-manager.js";
import type { Settings } from "./settings.js";
import { serveSpawn } from "./spawn.js";
import { serveTasks } from "./task-requests.js";

/** A daemon that answers every request. */
export function createDaemon(settings: Settings, surroundings: Surroundings): Daemon {
  const daemon = new Daemon(settings, surroundings);
  serveTasks(daemon);
  serveSpawn(daemon);
  serveNotices(daemon);
  serveContexts(daemon);
  serveSurveys(daemon);
  serveResourceManager(daemon, serveHosts(daemon));
  if (daemon.hosts.isMaster) serveGroups(daemon);
  return daemon;
}
