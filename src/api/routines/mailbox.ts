import type { Borrowed, Int, Out, Text } from "../kinds.js";
import type { BufferId, ClassName, EntryIndex, MailboxFlags, Status } from "../meanings.js";
import type { PvmMboxInfo } from "../structs.js";

/** The mailbox */
export interface Mailbox {
  /**
   * Stores a message under a name, for any task to read.
   * @returns index The entry's index.
   * @throws PvmBadParam PvmNoSuchBuf PvmDenied PvmSysErr
   * @sends bufid
   * @constants Mailbox flags
   */
  putinfo(name: ClassName, bufid: BufferId, flags: MailboxFlags): Int;

  /**
   * Reads a stored message, which becomes the receive buffer.
   * @returns bufid The message's buffer.
   * @throws PvmBadParam PvmNotFound PvmDenied PvmSysErr
   * @constants Mailbox flags
   */
  recvinfo(name: ClassName, index: EntryIndex, flags: MailboxFlags): Int;

  /**
   * Removes a stored message.
   * @returns info 0 or more on success.
   * @throws PvmBadParam PvmNotFound PvmDenied PvmSysErr
   */
  delinfo(name: ClassName, index: EntryIndex, flags: MailboxFlags): Int;

  /**
   * Lists the mailbox's classes and their entries.
   * @param pattern Text to find anywhere in a name; "*" matches any run of characters.
   * @param nclasses The number of classes.
   * @param classes The classes, valid until the next call.
   * @throws PvmBadParam PvmSysErr
   * @fortran none
   */
  getmboxinfo(pattern: Text, nclasses: Out<Int>, classes: Out<Borrowed<PvmMboxInfo, "nclasses">>): Status;

  /**
   * Stores one integer in a persistent entry. From PVM 3.3.
   * @param index The entry's index, or -1 for the first that is free.
   * @param data The integer.
   * @returns stored The index used.
   * @throws PvmBadParam PvmDupEntry PvmSysErr
   * @fortran none
   */
  insert(name: ClassName, index: EntryIndex, data: Int): Int;

  /**
   * Reads an integer that pvm_insert stored. From PVM 3.3.
   * @param index The entry's index, or -1 for the first.
   * @param data The integer.
   * @returns found The entry's index.
   * @throws PvmBadParam PvmNoEntry PvmSysErr
   * @fortran none
   */
  lookup(name: ClassName, index: EntryIndex, data: Out<Int>): Int;

  /**
   * Removes an entry that pvm_insert stored. From PVM 3.3.
   * @throws PvmBadParam PvmNoEntry PvmDenied PvmSysErr
   * @fortran none
   */
  delete(name: ClassName, index: EntryIndex): Status;
}
