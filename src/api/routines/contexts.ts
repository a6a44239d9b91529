import type { Handle, Int } from "../kinds.js";
import type { Context, Status } from "../meanings.js";

/** Contexts */
export interface Contexts {
  /**
   * Allocates a context that is unique in the machine. A message is received only in the context it was
   * sent in.
   * @returns ctx The new context.
   * @throws PvmOutOfRes PvmSysErr
   * @request context context=0
   */
  newcontext(): Int;

  /**
   * Gives back a context that the caller allocated.
   * @param context The context.
   * @throws PvmBadParam PvmNotFound PvmSysErr
   * @request context
   * @trace CXF
   */
  freecontext(context: Handle): Status;

  /**
   * Returns the current context.
   * @returns ctx The context.
   */
  getcontext(): Int;

  /**
   * Changes the context of later sends and receives.
   * @returns oldctx The previous context.
   */
  setcontext(context: Context): Int;
}
