import type { TLSSocket } from "node:tls";
import {
  type Control,
  controlOf,
  type Join,
  type LocalDaemon,
  MASTER,
  type Member,
  sendControl,
} from "./control.js";
import { type Frame, FrameKind } from "./frames.js";
import { Link, type LinkListener } from "./link.js";
import { dial } from "./secure.js";

/** How long another daemon gets to answer before its records go through the master instead. */
const DIAL_TIMEOUT_MS = 3000;

/** The way that records take to one host. It is chosen once, which is what keeps them in order. */
type Route =
  | { state: "dialling"; waiting: (readonly Uint8Array[])[]; bytes: number }
  | { state: "direct"; link: Link }
  | { state: "relayed" };

interface Peer {
  member: Member;
  route?: Route;
  /** Two, if both ends called at once. */
  links: Link[];
}

/** The links of a daemon other than the master: one to the master, and one to each other host when first needed. */
export class Mesh implements LinkListener {
  private readonly key: Buffer;
  private readonly peers = new Map<number, Peer>();
  /** Hosts that are known but that tasks have not been told of. */
  private prepared: { epoch: number; members: Member[] } | undefined;
  private epoch = 0;
  /** What was sent before the other hosts knew of this one. */
  private early: [host: number, parts: readonly Uint8Array[]][] | undefined = [];

  constructor(
    private readonly join: Join,
    private readonly master: Link,
    private readonly daemon: LocalDaemon,
    private readonly leave: (reason: string) => void,
  ) {
    this.key = Buffer.from(join.key, "hex");
    this.peers.set(MASTER, {
      member: join.master,
      route: { state: "direct", link: master },
      links: [master],
    });
  }

  send(host: number, parts: readonly Uint8Array[]): void {
    if (this.early) return void this.early.push([host, parts]);
    const peer = this.peers.get(host);
    if (!peer) return;
    const route = peer.route ?? this.connect(peer);
    const { epoch } = this;
    if (route.state === "direct") return route.link.send({ kind: FrameKind.record, epoch, host }, parts);
    if (route.state === "relayed") return this.master.send({ kind: FrameKind.relayed, epoch, host }, parts);
    route.waiting.push(parts);
    for (const part of parts) route.bytes += part.length;
  }

  queuedBytes(host: number): number {
    const route = this.peers.get(host)?.route;
    if (!route) return 0;
    if (route.state === "dialling") return route.bytes;
    return (route.state === "direct" ? route.link : this.master).queuedBytes;
  }

  /** Writes out what is queued. The master's link goes last, since its end tells everyone that we have gone. */
  async close(): Promise<void> {
    for (const peer of this.peers.values())
      if (peer.route?.state === "dialling") this.settle(peer, undefined);
    const others = [...this.peers.values()]
      .flatMap(({ links }) => links)
      .filter((link) => link !== this.master);
    for (const link of others) {
      sendControl(link, { type: "goodbye" });
      link.end();
    }
    await Promise.all(others.map((link) => link.closed));
    this.master.end();
    await this.master.closed;
  }

  /** A caller names both ends, so that a stale or shared address cannot lead it to the wrong daemon. */
  keyFor(identity: string): Buffer | undefined {
    return this.callerOf(identity) && this.key;
  }

  accept(socket: TLSSocket, identity: string): void {
    // A caller tries several addresses at once, and says hello on the one connection that it keeps.
    const link: Link = new Link(socket, this.join.timeoutMs, {
      frame: () => {
        const peer = this.callerOf(identity);
        if (!peer) return link.destroy();
        this.adopt(peer, link);
        peer.route ??= { state: "direct", link };
      },
      lost() {},
    });
  }

  /** Takes a frame from the master. */
  frame(frame: Frame): void {
    this.catchUp(frame);
    if (frame.kind === FrameKind.control) this.obey(controlOf(frame));
    else this.daemon.receive(frame.kind === FrameKind.relayed ? frame.host : MASTER, frame.body);
  }

  lost(reason: string): void {
    this.leave(`lost the master: ${reason}`);
  }

  private obey(control: Control): void {
    if (control.type === "leave") this.leave(control.reason);
    if (control.type === "lost") this.forget(control.host);
    if (control.type !== "prepare") return;
    const members = control.members.filter(({ number }) => number !== this.join.number);
    for (const member of members) this.peers.set(member.number, { member, links: [] });
    this.prepared = { epoch: control.epoch, members };
    sendControl(this.master, { type: "prepared" });
  }

  /** Any frame of the new epoch proves the master's commit, and may be about the new hosts, so it commits too. */
  private catchUp({ epoch }: Frame): void {
    if (epoch !== this.prepared?.epoch) return;
    const { members } = this.prepared;
    this.prepared = undefined;
    this.epoch = epoch;
    this.daemon.hostsAdded(members);
    const { early = [] } = this;
    this.early = undefined;
    for (const [host, parts] of early) this.send(host, parts);
  }

  private forget(host: number): void {
    const peer = this.peers.get(host);
    if (!peer) return;
    this.peers.delete(host);
    for (const link of peer.links) link.destroy();
    const unseen = this.prepared?.members.indexOf(peer.member) ?? -1;
    if (unseen >= 0) this.prepared?.members.splice(unseen, 1);
    else this.daemon.hostLost(host);
  }

  private callerOf(identity: string): Peer | undefined {
    const [from, to] = identity.split(">").map(Number);
    return to === this.join.number && from !== MASTER ? this.peers.get(from) : undefined;
  }

  private connect(peer: Peer): Route {
    const { number, name, endpoint = { addresses: [], port: 0 } } = peer.member;
    const credentials = { identity: `${this.join.number}>${number}`, key: this.key };
    const wanted = (): boolean => this.peers.get(number) === peer && peer.route?.state === "dialling";
    dial(endpoint, credentials, { timeoutMs: DIAL_TIMEOUT_MS }).then(
      (socket) => {
        if (!wanted()) return void socket.destroy();
        const link = new Link(socket, this.join.timeoutMs, { frame() {}, lost() {} });
        this.adopt(peer, link);
        sendControl(link, { type: "hello" });
        this.settle(peer, link);
      },
      (error: Error) => {
        if (!wanted()) return;
        const [incoming] = peer.links;
        if (!incoming) this.daemon.log(`messages for ${name} go through the master (${error.message})`);
        this.settle(peer, incoming);
      },
    );
    return (peer.route = { state: "dialling", waiting: [], bytes: 0 });
  }

  private settle(peer: Peer, link: Link | undefined): void {
    const waiting = peer.route?.state === "dialling" ? peer.route.waiting : [];
    peer.route = link ? { state: "direct", link } : { state: "relayed" };
    for (const parts of waiting) this.send(peer.member.number, parts);
  }

  private adopt(peer: Peer, link: Link): void {
    const host = peer.member.number;
    peer.links.push(link);
    link.listen({
      frame: (frame) => {
        if (frame.kind === FrameKind.control) return link.end();
        this.catchUp(frame);
        this.daemon.receive(host, frame.body);
      },
      lost: (reason) => sendControl(this.master, { type: "unreachable", host, reason }),
    });
  }
}
