import { PvmError } from "../error.js";
import { Received } from "../message.js";
import { Field, LANE_MESSAGE_INTS, type Address, type LaneLibrary } from "./library.js";

/** Below this, a copy costs less than a view. */
const LEAST_BORROWED_BYTES = 16 << 10;

interface Loan {
  readonly address: Address;
  readonly message: Received;
}

/**
 * Takes messages off the lanes. The latest, if large, is left in the sender's memory, since a program
 * mostly unpacks it at once. It is copied out only if some is still unread when the next one is taken.
 */
export class LaneReader {
  private readonly ints = new Int32Array(new ArrayBuffer(4 * LANE_MESSAGE_INTS));
  private readonly pointers = new BigUint64Array(this.ints.buffer);
  private loan: Loan | undefined;

  constructor(
    private readonly library: LaneLibrary,
    private readonly hub: Address,
  ) {}

  get isBorrowing(): boolean {
    return this.loan !== undefined;
  }

  /** The earliest message of one lane, or of all. */
  next(lane?: Address): Received | undefined {
    const { library, ints } = this;
    this.giveBack();
    const result = lane ? library.receiveFrom(lane, ints) : library.receive(this.hub, ints);
    if (result < 0) throw new PvmError("PvmNoMem", "there is no address space left for the next message");
    if (result === 0) return undefined;

    const body = Number(this.pointers[Field.body]);
    const length = body ? ints[Field.length] : 0;
    const loan = Number(this.pointers[Field.loan]);
    const borrowed = loan !== 0 && length >= LEAST_BORROWED_BYTES;
    const bytes = borrowed ? library.view(body, length) : Buffer.allocUnsafe(length);
    const message = new Received({
      destination: 0,
      source: ints[Field.source],
      encoding: ints[Field.encoding],
      tag: ints[Field.tag],
      context: ints[Field.context],
      waitId: ints[Field.waitId],
      fragments: [bytes],
    });
    if (!body) message.drop();
    if (borrowed) this.loan = { address: loan, message };
    else {
      if (length > 0) library.copy(bytes, body, length);
      if (loan) library.loanRelease(loan);
    }
    return message;
  }

  /** Must come before any call that looks at the lanes, which may move or unmap a peer's memory. */
  giveBack(): void {
    if (!this.loan) return;
    const { address, message } = this.loan;
    message.detach();
    this.loan = undefined;
    this.library.loanRelease(address);
  }
}
