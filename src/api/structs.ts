// The structs of pvm3.h. Each is named in C as it is here, in lower case.
import type { Int, Items, Text } from "./kinds.js";

/** A host of the machine. */
export interface PvmHostInfo {
  /** Its daemon's tid. */
  hi_tid: Int;
  /** Its name. */
  hi_name: Text;
  /** Its architecture, such as LINUX64. */
  hi_arch: Text;
  /** Its relative speed, 1000 by default. */
  hi_speed: Int;
  /** Its data format. */
  hi_dsig: Int;
}

/** A task of the machine. */
export interface PvmTaskInfo {
  /** Its tid. */
  ti_tid: Int;
  /** Its parent's tid, or 0. */
  ti_ptid: Int;
  /** Its daemon's tid. */
  ti_host: Int;
  /** Status bits. */
  ti_flag: Int;
  /** The name that it was spawned by. */
  ti_a_out: Text;
  /** Its process id. */
  ti_pid: Int;
}

/** The header of a message. */
export interface PvmMInfo {
  /** Bytes in the body. */
  len: Int;
  /** Context. */
  ctx: Int;
  /** Tag. */
  tag: Int;
  /** Wait id, which pairs a reply with its request. */
  wid: Int;
  /** Encoding. */
  enc: Int;
  /** Checksum, always 0. */
  crc: Int;
  /** The sender's tid. */
  src: Int;
  /** The receiver's tid. */
  dst: Int;
}

/** A class of mailbox entries. */
export interface PvmMboxInfo {
  /** Its name. */
  mi_name: Text;
  /** The length of the three arrays. */
  mi_nentries: Int;
  /** Each entry's index. */
  mi_indices: Items<"int", "mi_nentries">;
  /** Each entry's owner, or 0. */
  mi_owners: Items<"int", "mi_nentries">;
  /** Each entry's flags. */
  mi_flags: Items<"int", "mi_nentries">;
}
