import { kindOf } from "../kinds/index.js";
import { aligned } from "../layout.js";
import type { Routine } from "../model.js";

/** The routine's C parameters, named or bare. */
export function cParameters({ parameters }: Routine, named: boolean): string[] {
  const list = parameters.flatMap(
    (parameter) => kindOf(parameter).c(parameter, named ? parameter.name : "") ?? [],
  );
  return list.length > 0 ? list : ["void"];
}

/** What stands before and after a function's declarator to give it the routine's result type. */
export function cResult({ result }: Routine): { before: string; after: string } {
  const [before, after] = ((result && kindOf(result).c(result, "@")) ?? "void @").split("@");
  return { before, after };
}

export function cSignature(routine: Routine, { prefix = "", suffix = "", width = 100 } = {}): string {
  const { before, after } = cResult(routine);
  return aligned(
    `${prefix}${before}${routine.cName}(`,
    cParameters(routine, true),
    `)${after}${suffix}`,
    width,
  );
}
