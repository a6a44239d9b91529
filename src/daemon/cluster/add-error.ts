/** The codes of pvm3.h that pvm_addhosts can give for one host. */
export type AddErrorCode =
  | "PvmBadParam"
  | "PvmNoHost"
  | "PvmCantStart"
  | "PvmDupHost"
  | "PvmBadVersion"
  | "PvmOutOfRes"
  | "PvmDSysErr";

/** Why a host could not be added. The message names the step that failed. */
export class AddError extends Error {
  override name = "AddError";

  constructor(
    readonly code: AddErrorCode,
    message: string,
  ) {
    super(message);
  }
}
