import { MAX_HOST_NUMBER } from "../../wire/tid.js";
import { type Control, controlOf, type LocalDaemon, MASTER, type Member, sendControl } from "./control.js";
import { type Frame, FrameKind } from "./frames.js";
import type { Inbox } from "./inbox.js";
import { LAUNCHER_GRACE_MS } from "./launch.js";
import type { Link } from "./link.js";

/** A daemon that has joined and is ready. */
export interface Recruit {
  member: Member;
  link: Link;
  /** What it has sent since. */
  inbox: Inbox;
  /** Ends its launcher. */
  stop(): void;
}

interface Slave extends Recruit {
  /** Whether tasks have been told of it. */
  visible: boolean;
  leaving: boolean;
  /** Called when it answers `prepare`, or never will. */
  onPrepared?: () => void;
}

const MAX_EPOCH = 0xff;

/** The master's links to all other daemons. It alone decides who is in the machine. */
export class Roster {
  private readonly slaves = new Map<number, Slave>();
  private lastNumber = MASTER;
  private epoch = 0;

  constructor(private readonly daemon: LocalDaemon) {}

  get members(): Member[] {
    return [...this.slaves.values()].map(({ member }) => member);
  }

  /** Free host numbers. They rise and wrap, so that the TIDs of a lost host are not soon used again. */
  *freeNumbers(): Generator<number, undefined> {
    for (let tried = MASTER; tried < MAX_HOST_NUMBER; tried++) {
      this.lastNumber = this.lastNumber === MAX_HOST_NUMBER ? MASTER + 1 : this.lastNumber + 1;
      if (!this.slaves.has(this.lastNumber)) yield this.lastNumber;
    }
  }

  send(host: number, parts: readonly Uint8Array[]): void {
    this.slaves.get(host)?.link.send({ kind: FrameKind.record, epoch: this.epoch, host }, parts);
  }

  queuedBytes(host: number): number {
    return this.slaves.get(host)?.link.queuedBytes ?? 0;
  }

  /**
   * Adds hosts in two steps, so that no task can hear of a host that its own daemon does not know.
   * Returns those that are still there at the end. One call runs at a time.
   */
  async admit(recruits: Recruit[]): Promise<Member[]> {
    const newcomers = recruits.map((recruit): Slave => ({ ...recruit, visible: false, leaving: false }));
    for (const slave of newcomers) this.slaves.set(slave.member.number, slave);
    for (const slave of newcomers) {
      slave.inbox.handOver(slave.link, {
        frame: (frame) => this.receive(slave, frame),
        lost: (reason) => this.drop(slave, reason),
      });
    }
    const present = (): Slave[] => newcomers.filter((slave) => this.has(slave));
    const epoch = (this.epoch % MAX_EPOCH) + 1;
    const [everyone, fresh] = [this.members, present().map(({ member }) => member)];
    const prepare = (slave: Slave): Promise<void> => {
      this.tell(slave, { type: "prepare", epoch, members: slave.visible ? fresh : everyone });
      return new Promise((resolve) => (slave.onPrepared = resolve));
    };
    await Promise.all([...this.slaves.values()].map(prepare));

    this.epoch = epoch;
    this.tellAll({ type: "commit" });
    for (const slave of present()) slave.visible = true;
    const added = present().map(({ member }) => member);
    if (added.length > 0) this.daemon.hostsAdded(added);
    return added;
  }

  /** Resolves when the host's daemon has gone. Until then, its last output and messages are still taken. */
  async dismiss(host: number, reason: string): Promise<void> {
    const slave = this.slaves.get(host);
    if (!slave) return;
    if (!slave.leaving) this.tell(slave, { type: "leave", reason });
    slave.leaving = true;
    await slave.link.closed;
  }

  private has(slave: Slave): boolean {
    return this.slaves.get(slave.member.number) === slave;
  }

  private receive(slave: Slave, frame: Frame): void {
    const from = slave.member.number;
    if (frame.kind === FrameKind.record) return this.daemon.receive(from, frame.body);
    if (frame.kind === FrameKind.relayed)
      return this.slaves
        .get(frame.host)
        ?.link.send({ ...frame, epoch: this.epoch, host: from }, [frame.body]);
    const control = controlOf(frame);
    if (control.type === "prepared") slave.onPrepared?.();
    if (control.type !== "unreachable" || slave.leaving) return;
    // What was in flight between the two is gone. Removing one of them is how their tasks learn of that.
    const target = this.slaves.get(control.host);
    if (target && !target.leaving) this.drop(target, `as seen from ${slave.member.name}, ${control.reason}`);
  }

  private drop(slave: Slave, reason: string): void {
    const { number, name } = slave.member;
    this.slaves.delete(number);
    slave.link.destroy();
    slave.onPrepared?.();
    setTimeout(slave.stop, LAUNCHER_GRACE_MS).unref();
    if (!slave.leaving) this.daemon.warn(`lost host ${name}: ${reason}`);
    this.tellAll({ type: "lost", host: number });
    if (slave.visible) this.daemon.hostLost(number);
  }

  private tell({ link }: Slave, control: Control): void {
    sendControl(link, control, this.epoch);
  }

  private tellAll(control: Control): void {
    for (const slave of this.slaves.values()) if (!slave.leaving) this.tell(slave, control);
  }
}
