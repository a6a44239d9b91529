import { kindOf, required } from "../kinds/index.js";
import { integerDummy, type Dummy, type FortranContext, type FortranForm } from "../kinds/kind.js";
import type { Parameter, Routine } from "../model.js";

export function fortranForm(parameter: Parameter, context: FortranContext): FortranForm {
  return required(kindOf(parameter).fortran, parameter, "Fortran")(parameter, context);
}

/** A subroutine's arguments in order. The C routine's result comes last. */
export function dummiesOf({ fortranParameters, result }: Routine, context: FortranContext): Dummy[] {
  const dummies = fortranParameters.flatMap((parameter) => fortranForm(parameter, context).dummies);
  return result ? [...dummies, integerDummy(result.name, false)] : dummies;
}

/**
 * Data of any type, which may be CHARACTER, comes before a string, so the string's hidden length has
 * no fixed place. The type code is the only hint.
 */
export function hasMovableLength(dummies: Dummy[]): boolean {
  const firstData = dummies.findIndex(({ anyType }) => anyType);
  return firstData >= 0 && firstData < dummies.findLastIndex(({ hasLength }) => hasLength);
}

/** The twin of such a subroutine, for callers that never pass the length of data. */
export function twinOf(subroutine: string): string {
  return subroutine.replace("pvmf", "pvmf90");
}
