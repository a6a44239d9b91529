import type { Int, Out, Text, TraceMask, Verbatim } from "../kinds.js";
import type { MaskOwner, Option, Status } from "../meanings.js";

/** Options and errors */
export interface Options {
  /**
   * Returns the value of an option.
   * @returns val The value.
   * @throws PvmBadParam
   * @constants Options
   * @constants Values of PvmRoute
   */
  getopt(what: Option): Int;

  /**
   * Sets an option.
   * @param val The new value.
   * @returns oldval The previous value.
   * @throws PvmBadParam
   * @constants Options
   * @constants Values of PvmRoute
   */
  setopt(what: Option, val: Int): Int;

  /**
   * Sets the PvmRoute option. From PVM 3.3.
   * @param route PvmDontRoute, PvmAllowDirect or PvmRouteDirect.
   * @throws PvmBadParam
   */
  advise(route: Int): Status;

  /**
   * Sets the PvmAutoErr option. From PVM 3.3.
   * @param set The new value.
   * @returns oldset The previous value.
   */
  serror(set: Int): Int;

  /**
   * Prints a remark and the last error on standard error.
   * @param msg The remark.
   */
  perror(msg: Verbatim): Status;

  /**
   * Returns the text of the last error, which later successes do not clear.
   * @returns text The text.
   * @fortran none
   */
  strerror(): Text;

  /**
   * Returns the release of PVM whose interface the library has.
   * @returns version PVM_VER.
   * @fortran none
   */
  version(): Text;

  /**
   * Reads a trace mask.
   * @param mask The mask.
   * @throws PvmBadParam
   * @header pvmtev.h
   * @fortran none
   */
  gettmask(who: MaskOwner, mask: Out<TraceMask>): Status;

  /**
   * Chooses which calls send trace events.
   * @param mask A mask built with TEV_MASK_INIT and TEV_MASK_SET.
   * @throws PvmBadParam
   * @header pvmtev.h
   * @fortran none
   */
  settmask(who: MaskOwner, mask: TraceMask): Status;
}
