export interface Arrival {
  /** Unknown for an arrival that was made on the board, until its task reports it. */
  tid?: number;
  /** Whether the task has mapped the board, and so can hold a lease. */
  onBoard: boolean;
  released: boolean;
}

/** Tasks that wait until `count` of them have come: a barrier, or the freezing of a group. */
export class Meeting {
  private arrivals: Arrival[] = [];
  private quorum = 0;

  /** How many the present meeting waits for, or -1 if nobody waits. */
  get count(): number {
    return this.arrivals.length > 0 ? this.quorum : -1;
  }

  get waiting(): number[] {
    return this.arrivals.flatMap(({ tid }) => tid ?? []);
  }

  /** The first to arrive fixes the count. */
  accepts(count: number): boolean {
    return count > 0 && (this.arrivals.length === 0 || count === this.quorum);
  }

  /** An arrival still counts if its task then dies, as on stock PVM. */
  arrive(count: number, tid: number, onBoard: boolean): void {
    this.quorum = count;
    this.arrivals.push({ tid, onBoard, released: false });
  }

  /** Takes over arrivals that were made on the board, and so came before any that are here. */
  adopt(count: number, arrivals: number): Arrival[] {
    const adopted = Array.from({ length: arrivals }, (): Arrival => ({ onBoard: false, released: false }));
    this.quorum = count;
    this.arrivals = adopted.concat(this.arrivals);
    return adopted;
  }

  /** Releases the earliest `count` arrivals, if there are that many. */
  release(): Arrival[] | undefined {
    if (this.arrivals.length === 0 || this.arrivals.length < this.quorum) return undefined;
    const released = this.arrivals.splice(0, this.quorum);
    for (const arrival of released) arrival.released = true;
    return released;
  }

  /** Ends the meeting, and gives the tasks that were waiting. */
  cancel(): number[] {
    const { waiting } = this;
    this.arrivals = [];
    return waiting;
  }
}
