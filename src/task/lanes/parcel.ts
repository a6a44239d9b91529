import type { Outgoing } from "../endpoint.js";
import {
  Field,
  INLINE_BYTES,
  LANE_MESSAGE_INTS,
  SendResult,
  type Address,
  type LaneLibrary,
} from "./library.js";

/** A message packed once, for any number of lanes. One serves a hub, for each send in turn. */
export class Parcel {
  private readonly header = new Int32Array(new ArrayBuffer(4 * LANE_MESSAGE_INTS));
  private readonly inline = Buffer.alloc(INLINE_BYTES);
  private block: Address = 0;
  private state: "empty" | "packed" | "unfit" = "empty";

  constructor(
    private readonly library: LaneLibrary,
    private readonly hub: Address,
  ) {}

  /** Returns a `SendResult`. Until `clear`, every call must give the same message. */
  sendOn(lane: Address, message: Outgoing): number {
    const { library, header } = this;
    if (this.state === "empty") this.state = this.pack(message) ? "packed" : "unfit";
    if (this.state === "packed")
      return this.block
        ? library.sendBlock(lane, header, this.block)
        : library.send(lane, header, this.inline);
    library.divert(lane);
    return SendResult.unavailable;
  }

  clear(): void {
    if (this.block) this.library.blockRelease(this.block);
    this.block = 0;
    this.state = "empty";
  }

  private pack({ tag, context, waitId = 0, body }: Outgoing): boolean {
    const { library, header } = this;
    if (!body.writeTo) return false;
    if (body.length > INLINE_BYTES && !(this.block = library.blockNew(this.hub, body.length))) return false;
    body.writeTo(this.block ? library.view(library.blockData(this.block), body.length) : this.inline);
    header[Field.tag] = tag;
    header[Field.context] = context;
    header[Field.encoding] = body.encoding;
    header[Field.waitId] = waitId;
    header[Field.length] = body.length;
    return true;
  }
}
