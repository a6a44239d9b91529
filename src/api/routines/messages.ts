import type { Borrowed, Data, Int, Items, MatchFunction, MessageHandler, Out, Timeout } from "../kinds.js";
import type {
  Context,
  DataType,
  Destination,
  ItemCount,
  SourcePattern,
  Status,
  Tag,
  TagPattern,
} from "../meanings.js";

/** Sending and receiving */
export interface Messages {
  /**
   * Sends the send buffer, which stays as it is. The call does not wait for the receiver, and messages from
   * one task to another arrive in order.
   * @throws PvmBadParam PvmNoBuf PvmOutOfRes PvmSysErr
   * @sends
   */
  send(tid: Destination, msgtag: Tag): Status;

  /**
   * Sends the send buffer to several tasks. Each gets one copy, and the caller none.
   * @param tids The receivers.
   * @param ntask The number of tids.
   * @throws PvmBadParam PvmNoBuf PvmOutOfRes PvmSysErr
   * @fortranOrder ntask tids msgtag
   * @sends
   */
  mcast(tids: Items<"int", "ntask">, ntask: Int, msgtag: Tag): Status;

  /**
   * Sends one array in the raw encoding, leaving the send buffer alone.
   * @param buf The items.
   * @throws PvmBadParam PvmOutOfRes PvmSysErr
   * @constants Data types
   */
  psend(
    tid: Destination,
    msgtag: Tag,
    buf: Data<"len", "datatype">,
    len: ItemCount,
    datatype: DataType,
  ): Status;

  /**
   * Waits for a message. It becomes the receive buffer, and the old one is freed.
   * @returns bufid The message's buffer.
   * @throws PvmBadParam PvmSysErr
   */
  recv(tid: SourcePattern, msgtag: TagPattern): Int;

  /**
   * Receives a message if one has arrived.
   * @returns bufid The message's buffer, or 0.
   * @throws PvmBadParam PvmSysErr
   */
  nrecv(tid: SourcePattern, msgtag: TagPattern): Int;

  /**
   * Waits a limited time for a message.
   * @param tmout How long to wait. NULL, or -1 seconds in Fortran, waits for ever.
   * @returns bufid The message's buffer, or 0 if the time ran out.
   * @throws PvmBadParam PvmSysErr
   */
  trecv(tid: SourcePattern, msgtag: TagPattern, tmout: Timeout): Int;

  /**
   * Looks for a message without receiving it.
   * @returns bufid A buffer id for pvm_bufinfo, or 0.
   * @throws PvmBadParam PvmSysErr
   */
  probe(tid: SourcePattern, msgtag: TagPattern): Int;

  /**
   * Waits for a message and unpacks it into one array, leaving the receive buffer alone. Items that do not
   * fit are dropped.
   * @param buf Room for the items.
   * @param atid The sender.
   * @param alen The length of the whole message, in bytes.
   * @throws PvmBadParam PvmBadMsg PvmSysErr
   * @fortran none
   */
  precv(
    tid: SourcePattern,
    msgtag: TagPattern,
    buf: Out<Data<"len", "datatype">>,
    len: ItemCount,
    datatype: DataType,
    atid: Out<Int>,
    atag: Out<Tag>,
    alen: Out<Int>,
  ): Status;

  /**
   * Replaces the rule by which receives choose a message. The function gets a queued message's buffer id,
   * and the tid and tag asked for. It returns 0 to pass over the message, 1 to take it, a higher rank to
   * take the best, or an error code.
   * @param match The new rule, or NULL for the default.
   * @returns old The previous rule.
   * @fortran none
   */
  recvf(match: MatchFunction): MatchFunction;

  /**
   * Has a function called for each matching message, in place of queueing it. It runs during a later PVM
   * call, with the message as the receive buffer.
   * @param handler The function, which gets the buffer's id. Fortran passes an unused integer and then an
   * INTEGER function, which must call pvmfgetrbuf and not read its argument.
   * @returns mhid The handler's id.
   * @throws PvmBadParam PvmExists
   */
  addmhf(src: SourcePattern, msgtag: TagPattern, ctx: Context, handler: MessageHandler): Int;

  /**
   * Removes a message handler.
   * @param mhid The id from pvm_addmhf.
   * @throws PvmBadParam PvmNotFound
   */
  delmhf(mhid: Int): Status;

  /**
   * Lists descriptors of which one becomes readable when a message arrives, for select or poll.
   * @param fds The descriptors, the daemon's first.
   * @returns nfds Their number.
   * @throws PvmSysErr
   * @fortran none
   */
  getfds(fds: Out<Borrowed<Int, "result">>): Int;
}
