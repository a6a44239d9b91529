import type { Int, Out, Struct } from "../kinds.js";
import type { BufferId, Encoding, Status, Tag } from "../meanings.js";
import type { PvmMInfo } from "../structs.js";

/** Buffers */
export interface Buffers {
  /**
   * Frees the send buffer and makes an empty one in its place.
   * @returns bufid The new buffer's id.
   * @throws PvmBadParam PvmNoMem
   * @frees
   * @constants Encodings
   */
  initsend(encoding: Encoding): Int;

  /**
   * Makes an empty buffer, without making it current.
   * @returns bufid The new buffer's id.
   * @throws PvmBadParam PvmNoMem
   * @constants Encodings
   */
  mkbuf(encoding: Encoding): Int;

  /**
   * Frees a buffer.
   * @throws PvmBadParam PvmNoSuchBuf
   * @frees bufid
   */
  freebuf(bufid: BufferId): Status;

  /**
   * Returns the send buffer.
   * @returns bufid Its id, or 0 if there is none.
   */
  getsbuf(): Int;

  /**
   * Returns the receive buffer.
   * @returns bufid Its id, or 0 if there is none.
   */
  getrbuf(): Int;

  /**
   * Makes a buffer the send buffer, keeping the old one. A received message can be forwarded this way.
   * @param bufid The id of a buffer, or 0 for none.
   * @returns oldbuf The previous send buffer's id.
   * @throws PvmBadParam PvmNoSuchBuf
   */
  setsbuf(bufid: BufferId): Int;

  /**
   * Makes a buffer the receive buffer, keeping the old one from being freed by the next receive.
   * @param bufid The id of a buffer, or 0 for none.
   * @returns oldbuf The previous receive buffer's id.
   * @throws PvmBadParam PvmNoSuchBuf
   */
  setrbuf(bufid: BufferId): Int;

  /**
   * Describes the message held in a buffer.
   * @param bytes Its length in bytes.
   * @param tid Its sender.
   * @throws PvmBadParam PvmNoSuchBuf
   */
  bufinfo(bufid: BufferId, bytes: Out<Int>, msgtag: Out<Tag>, tid: Out<Int>): Status;

  /**
   * Reads a message's header.
   * @param mi The header.
   * @throws PvmBadParam PvmNoSuchBuf
   */
  getminfo(bufid: BufferId, mi: Out<Struct<PvmMInfo>>): Status;

  /**
   * Changes a message's header.
   * @param mi The new context, tag, wait id, source and destination; the other fields are ignored.
   * @throws PvmBadParam PvmNoSuchBuf
   * @fortran none
   */
  setminfo(bufid: BufferId, mi: Struct<PvmMInfo>): Status;

  /**
   * Returns a message's wait id. From PVM 3.3; pvm_getminfo does the same.
   * @returns wid The wait id.
   * @throws PvmBadParam PvmNoSuchBuf
   * @fortran none
   */
  getmwid(bufid: BufferId): Int;

  /**
   * Sets a message's wait id. From PVM 3.3; pvm_setminfo does the same.
   * @param wid The wait id.
   * @throws PvmBadParam PvmNoSuchBuf
   * @fortran none
   */
  setmwid(bufid: BufferId, wid: Int): Status;
}
