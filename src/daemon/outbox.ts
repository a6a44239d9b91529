import { noteTraffic } from "./memory.js";

/** Writes the pieces, and calls `done` when the kernel has them all. */
export type Writer = (pieces: Buffer[], done: () => void) => void;

/** Smaller pieces are joined, so that many little messages cost few writes and few objects. */
const SMALL_PIECE_BYTES = 2048;
const JOINED_BYTES = 32 << 10;
/** Memory is released a batch at a time. */
const BATCH_BYTES = 4 << 20;

/** The bytes on their way to one task. All that is added in one turn goes out in one write. */
export class Outbox {
  /** Not yet taken by the kernel. */
  bytes = 0;
  private writer: Writer | undefined;
  private batches: { pieces: Buffer[]; bytes: number }[] = [];
  private small: Buffer[] = [];
  private smallBytes = 0;
  private busy = false;
  private closed = false;
  private waiters: { level: number; wake: () => void }[] = [];

  attach(writer: Writer): void {
    this.writer = writer;
    this.schedule();
  }

  add(pieces: readonly Buffer[]): void {
    if (this.closed) return;
    for (const piece of pieces) {
      this.bytes += piece.length;
      if (piece.length < SMALL_PIECE_BYTES) {
        this.small.push(piece);
        this.smallBytes += piece.length;
        if (this.smallBytes >= JOINED_BYTES) this.joinSmall();
      } else {
        this.joinSmall();
        this.enqueue(piece);
      }
    }
    this.schedule();
  }

  /** Resolves once no more than `level` bytes are waiting. */
  async fallsTo(level: number): Promise<void> {
    if (this.bytes > level) await new Promise<void>((wake) => this.waiters.push({ level, wake }));
  }

  /** Drops what is waiting, and all that is added later. */
  close(): void {
    this.closed = true;
    noteTraffic(this.bytes);
    this.writer = undefined;
    this.batches = [];
    this.small = [];
    this.bytes = this.smallBytes = 0;
    this.wakeWaiters();
  }

  private joinSmall(): void {
    if (this.small.length === 0) return;
    this.enqueue(this.small.length === 1 ? this.small[0] : Buffer.concat(this.small, this.smallBytes));
    this.small = [];
    this.smallBytes = 0;
  }

  private enqueue(piece: Buffer): void {
    const last = this.batches.at(-1);
    if (last && last.bytes < BATCH_BYTES) {
      last.pieces.push(piece);
      last.bytes += piece.length;
    } else {
      this.batches.push({ pieces: [piece], bytes: piece.length });
    }
  }

  private schedule(): void {
    if (this.busy || !this.writer || this.bytes === 0) return;
    this.busy = true;
    process.nextTick(this.writeBatch);
  }

  private readonly writeBatch = (): void => {
    this.joinSmall();
    const batch = this.batches.shift();
    if (!batch) return;
    this.writer?.(batch.pieces, () => {
      if (this.closed) return;
      this.busy = false;
      this.bytes -= batch.bytes;
      noteTraffic(batch.bytes);
      if (this.waiters.length > 0) this.wakeWaiters();
      this.schedule();
    });
  };

  private wakeWaiters(): void {
    for (const { level, wake } of this.waiters) if (this.bytes <= level) wake();
    this.waiters = this.waiters.filter(({ level }) => this.bytes > level);
  }
}
