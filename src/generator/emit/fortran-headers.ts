import { aligned, fill, firstSentence } from "../layout.js";
import type { Api } from "../model.js";
import type { Output } from "../outputs.js";
import { defaultProfile } from "../profiles.js";
import { render } from "../render.js";
import { dummiesOf, hasMovableLength, twinOf } from "./fortran-syntax.js";

/** fpvm3.h and the pvm3 module. Both use default types only, so one text serves every profile. */
export function fortranHeaders({ constants, errors, routines, structs }: Api): Output[] {
  const sections = [...constants, ...errors]
    .map(({ title, constants }) => ({ title, parameters: constants.flatMap(({ fortran }) => fortran) }))
    .filter(({ parameters }) => parameters.length > 0);
  const subroutines = routines.flatMap((routine) =>
    routine.fortranNames.map((name) => {
      const dummies = dummiesOf(routine, { profile: defaultProfile, structs });
      const twin = hasMovableLength(dummies) ? twinOf(name) : undefined;
      const specific = twin ? `${name.toUpperCase()}_ENTRY` : name;
      const names = dummies.map((dummy) => dummy.name);
      return {
        name,
        twin,
        specific,
        comment: fill(firstSentence(routine.doc).split(" "), "  ! ", "  ! "),
        heading: aligned(`    subroutine ${specific}(`, names, ")", 90).replaceAll("\n", " &\n"),
        dummies,
      };
    }),
  );
  return [
    render("include/fpvm3.h", "fpvm3.h", { sections }),
    render("include/pvm3.F90", "pvm3.F90", { sections, subroutines }),
  ];
}
