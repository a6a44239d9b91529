// The board is shared memory through which tasks on this host do without the server: they see there
// whether their copy of a group is current, and meet in barriers. src/native/groups/board.h is the
// other side. The daemon only ever writes to it, so nothing that a task puts there can harm it.

import { closeSync, fstatSync, ftruncateSync, openSync, unlinkSync, writeSync } from "node:fs";

const PLACE_BYTES = 128;
/** Place 0 holds the stamp. Groups beyond this many still work, through the server. */
const PLACES = 8192;

/** Offsets within a place. The tasks write its second cache line, and the daemon the first. */
const OFFSETS = { generation: 0, lease: 4 } as const;
const BARRIER_OFFSET = 64;

export const NO_PLACE = -1;

export class Board {
  private readonly freed: number[] = [];
  private unused = 1;

  private constructor(
    private readonly descriptor: number,
    /** Lets a task check that it has found this board, and that it shares our byte order. */
    private readonly stamp: number,
  ) {}

  /** The file has no name, so that a killed daemon leaves nothing behind. Tasks open our descriptor. */
  get address(): number[] {
    const { ino } = fstatSync(this.descriptor, { bigint: true });
    return [process.pid, this.descriptor, Number(ino >> 32n), Number(ino & 0xffffffffn), this.stamp];
  }

  /** Gives undefined when there is no shared memory to be had. */
  static open(directory = "/dev/shm"): Board | undefined {
    // The two end bytes differ, so the stamp never reads the same in both byte orders.
    const stamp = 0x01000002 | ((Math.random() * 0x10000) << 8);
    const name = `${directory}/pvm-groups.${process.pid}.${stamp}`;
    let descriptor: number | undefined;
    try {
      descriptor = openSync(name, "wx+", 0o600);
      unlinkSync(name);
      ftruncateSync(descriptor, PLACES * PLACE_BYTES);
      writeSync(descriptor, Int32Array.of(stamp), 0, 4, 0);
      return new Board(descriptor, stamp);
    } catch {
      if (descriptor !== undefined) closeSync(descriptor);
      return undefined;
    }
  }

  claim(): number {
    const place = this.freed.at(-1) ?? this.unused;
    if (place === PLACES) return NO_PLACE;
    try {
      // Writing allocates the page, so neither a later write nor a task's access can fail for lack of it.
      writeSync(this.descriptor, Buffer.alloc(PLACE_BYTES), 0, PLACE_BYTES, place * PLACE_BYTES);
    } catch {
      return NO_PLACE;
    }
    return this.freed.pop() ?? this.unused++;
  }

  release(place: number): void {
    if (place === NO_PLACE) return;
    this.write(place, "generation", 0);
    this.freed.push(place);
  }

  clearBarrier(place: number): void {
    const zeros = Buffer.alloc(PLACE_BYTES - BARRIER_OFFSET);
    writeSync(this.descriptor, zeros, 0, zeros.length, place * PLACE_BYTES + BARRIER_OFFSET);
  }

  write(place: number, word: keyof typeof OFFSETS, value: number): void {
    if (place === NO_PLACE) return;
    writeSync(this.descriptor, Int32Array.of(value), 0, 4, place * PLACE_BYTES + OFFSETS[word]);
  }
}
