// Shared memory through which a C or Fortran task gives its records. src/native/observe/ring.c is the writer.

import { closeSync, fstatSync, ftruncateSync, writeSync } from "node:fs";
import { RECORD_INTS, type RecordWriter } from "../../wire/event-records.js";
import { createSharedMemory, mapSharedMemory, type Mapping } from "../linux.js";

const MAGIC = 0x70766d72;
/** Indexes of the header's words. */
const Word = { magic: 0, taken: 1, written: 16, dropped: 17, mapped: 18 } as const;
const HEADER_INTS = 32;

export class Ring {
  /** Where the task finds it, and its capacity. */
  readonly address: readonly number[];
  private readonly mapping: Mapping;
  private readonly words: Int32Array;
  private descriptor: number | undefined;
  private taken = 0;

  /** @param capacity In records; a power of two. */
  constructor(readonly capacity: number) {
    const bytes = 4 * (HEADER_INTS + capacity * RECORD_INTS);
    const descriptor = (this.descriptor = createSharedMemory("pvm-events"));
    try {
      ftruncateSync(descriptor, bytes);
      // Writing gives the header its page, so reading it cannot fault. The task commits the rest.
      writeSync(descriptor, Int32Array.of(MAGIC), 0, 4, 0);
      this.mapping = mapSharedMemory(descriptor, bytes);
    } catch (error) {
      closeSync(descriptor);
      throw error;
    }
    this.words = new Int32Array(this.mapping.memory);
    const { ino } = fstatSync(descriptor, { bigint: true });
    this.address = [process.pid, descriptor, Number(ino >> 32n), Number(ino & 0xffffffffn), capacity];
  }

  /** Moves the waiting records out, and returns how many events the task has dropped since the last call. */
  drain(into: RecordWriter): number {
    const { words, capacity } = this;
    if (Atomics.load(words, Word.mapped)) this.closeDescriptor();
    let left = Math.min((Atomics.load(words, Word.written) - this.taken) >>> 0, capacity);
    while (left > 0) {
      const first = this.taken & (capacity - 1);
      const count = Math.min(left, capacity - first);
      const start = HEADER_INTS + first * RECORD_INTS;
      into.append(words.subarray(start, start + count * RECORD_INTS));
      this.taken = (this.taken + count) | 0;
      left -= count;
    }
    Atomics.store(words, Word.taken, this.taken);
    return Atomics.exchange(words, Word.dropped, 0);
  }

  close(): void {
    Atomics.store(this.words, Word.magic, 0);
    this.closeDescriptor();
    this.mapping.unmap();
  }

  private closeDescriptor(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}
