import { EventEmitter } from "node:events";
import { Congestion } from "./congestion.js";
import { Exits } from "./exits.js";
import { Hoster } from "./hoster.js";
import { Hosts, type Host } from "./hosts.js";
import { Launcher } from "./launcher.js";
import { Mailbox } from "./mailbox.js";
import { Feeds } from "./observe/feeds.js";
import { Recorder } from "./observe/recorder.js";
import { Output } from "./output.js";
import { Peers } from "./peers.js";
import { Requests } from "./requests.js";
import { Roles } from "./roles.js";
import { Router } from "./router.js";
import type { Settings } from "./settings.js";
import type { Task } from "./task.js";
import { Tasks } from "./tasks.js";
import { Trace } from "./trace.js";

export interface DaemonEvents {
  /** A task that nobody spawned has enrolled here. */
  taskJoined: [task: Task];
  /** A task of this host has ended, and all that it sent has been passed on. For any host, see `Exits`. */
  taskEnded: [task: Task];
  hostsAdded: [hosts: readonly Host[]];
  /** A host has failed or was deleted. It has already left the table. */
  hostLost: [host: Host];
}

/** What the daemon needs of the process that it runs in. */
export interface Surroundings {
  /** Where tasks connect. */
  readonly socketPath: string;
  log(text: string): void;
  /** Logs, and also tells a user who is watching the output. */
  warn(text: string): void;
  /** Shows lines of task output that no task collects. */
  print(lines: Buffer): void;
  /** Ends this host's tasks and the process. On the master, that halts the machine. */
  shutdown(reason: string): void;
}

/** The state of one host. Services reach each other through it; none of them sees a socket. */
export class Daemon {
  readonly events = new EventEmitter<DaemonEvents>().setMaxListeners(0);
  /** This host's IPv4 address, to which tasks bind direct routes. */
  address = "127.0.0.1";

  readonly socketPath: string;
  readonly log: Surroundings["log"];
  readonly warn: Surroundings["warn"];
  readonly print: Surroundings["print"];
  readonly shutdown: Surroundings["shutdown"];

  readonly hosts: Hosts;
  readonly peers: Peers;
  readonly requests: Requests;
  readonly tasks: Tasks;
  readonly router: Router;
  readonly congestion: Congestion;
  readonly trace: Trace;
  readonly output: Output;
  readonly exits: Exits;
  readonly roles: Roles;
  readonly mailbox: Mailbox;
  readonly launcher: Launcher;
  readonly hoster: Hoster;
  readonly recorder: Recorder;
  readonly feeds: Feeds;

  constructor(
    readonly settings: Settings,
    surroundings: Surroundings,
  ) {
    this.socketPath = surroundings.socketPath;
    this.log = surroundings.log;
    this.warn = surroundings.warn;
    this.print = surroundings.print;
    this.shutdown = surroundings.shutdown;

    this.hosts = new Hosts(this);
    this.peers = new Peers(this);
    this.requests = new Requests(this);
    this.tasks = new Tasks(this);
    this.router = new Router(this);
    this.congestion = new Congestion(this);
    // Listeners run in this order: a tracer ignores output until it knows the task, and that output
    // should end before anyone hears of the task's exit.
    this.trace = new Trace(this);
    this.output = new Output(this);
    this.exits = new Exits(this);
    this.roles = new Roles(this);
    this.mailbox = new Mailbox(this);
    this.launcher = new Launcher(this);
    this.hoster = new Hoster(this);
    this.recorder = new Recorder(this);
    this.feeds = new Feeds(this);
  }
}
