import { kindOf, required } from "../kinds/index.js";
import { intValue, type Dummy, type FortranContext } from "../kinds/kind.js";
import { aligned } from "../layout.js";
import type { Api, BufferUse, Routine } from "../model.js";
import type { Output } from "../outputs.js";
import { isWide, symbolOf, type Profile } from "../profiles.js";
import { render } from "../render.js";
import { cSignature } from "./c-syntax.js";
import { dummiesOf, fortranForm, hasMovableLength, twinOf } from "./fortran-syntax.js";

/** The C side of the Fortran subroutines, as one profile's compiler calls them. */
export function fortranWrappers({ routines, structs }: Api, profile: Profile): Output[] {
  const context = { profile, structs };
  const subroutines = routines.filter(({ fortranNames }) => fortranNames.length > 0);
  const operations = subroutines.filter(({ operation }) => operation);
  const wrappersOf = (routine: Routine): object[] => {
    const movable = hasMovableLength(dummiesOf(routine, context));
    return routine.fortranNames.flatMap((name) => [
      wrapper(routine, name, context, movable),
      ...(movable ? [wrapper(routine, twinOf(name), context, false)] : []),
    ]);
  };
  return [
    render("profile.h", "profile.h", {
      name: profile.name,
      integer: profile.integerBytes === 8 ? "int64_t" : "int",
      real: profile.realBytes === 8 ? "double" : "float",
    }),
    render("bodies.h", "bodies.h", {
      prototypes: routines
        .filter(({ header }) => !header)
        .map((routine) => cSignature(routine, { suffix: ";" })),
    }),
    render("wrappers.c", "wrappers.c", {
      profile: profile.name,
      wide: isWide(profile),
      operations: operations.flatMap(wrappersOf),
      builtIn: operations.map(({ cName, fortranNames }) => ({
        cName,
        symbol: symbolOf(fortranNames[0], profile),
      })),
      subroutines: subroutines.filter(({ operation }) => !operation).flatMap(wrappersOf),
    }),
  ];
}

/** The hidden lengths' C parameters, and statements that give each string's its usual name. */
function hiddenLengths(dummies: Dummy[], movable: boolean): { parameters: string[]; statements: string[] } {
  const strings = dummies.filter(({ hasLength }) => hasLength);
  if (!movable) return { parameters: strings.map(({ name }) => `${name}_length`), statements: [] };
  const candidates = dummies.filter(({ hasLength, anyType }) => hasLength || anyType);
  const parameters = candidates.map((_, index) => `length${index + 1}`);
  const typeCode = candidates.find(({ anyType }) => anyType)?.anyType?.typeCode;
  const choices = strings.map(
    (string, index) =>
      `int ${string.name}_length = lengths[*${typeCode} == PVM_STR ? ${candidates.indexOf(string)} : ${index}];`,
  );
  return { parameters, statements: [`const int lengths[] = {${parameters.join(", ")}};`, ...choices] };
}

/** Keeps the narrow copies of in-place buffers in step; see wide.h. */
function bufferUpkeep({ sends, frees }: Routine, context: FortranContext): string[] {
  if (!isWide(context.profile)) return [];
  const id = ({ parameter }: BufferUse): string =>
    parameter ? intValue(parameter, context) : "pvm_getsbuf()";
  return [
    ...(sends ? [`pvmf_refresh_copies(&call, ${id(sends)});`] : []),
    ...(frees ? [`pvmf_free_copies(${id(frees)});`] : []),
  ];
}

function wrapper(routine: Routine, name: string, context: FortranContext, movable: boolean): object {
  const dummies = dummiesOf(routine, context);
  const lengths = hiddenLengths(dummies, movable);
  const parameters = [...dummies.map(({ c }) => c), ...lengths.parameters.map((length) => `int ${length}`)];
  const mark = routine.operation ? "OPERATION" : "SUBROUTINE";
  return {
    signature: aligned(`${mark} ${symbolOf(name, context.profile)}(`, parameters, ")"),
    body: [...lengths.statements.map(indent), ...statements(routine, context)].join("\n"),
  };
}

function indent(line: string): string {
  return `    ${line}`;
}

function statements(routine: Routine, context: FortranContext): string[] {
  const forms = routine.parameters.map((parameter) => fortranForm(parameter, context));
  // Strings are converted first, because the extent of an array may depend on a group's name.
  const isString = (form: (typeof forms)[number]): number =>
    Number(form.dummies.some(({ hasLength }) => hasLength));
  const conversions = forms
    .toSorted((a, b) => isString(b) - isString(a))
    .flatMap(({ before }) => before ?? []);
  const before = [...conversions, ...bufferUpkeep(routine, context)];
  const after = forms.flatMap((form) => form.after ?? []);
  const args = forms.flatMap(({ argument }) => argument ?? []);
  const invoke = (head: string): string => aligned(indent(`${head}${routine.cName}(`), args, ");");
  const onSuccess = (result: string): string[] =>
    after.length > 0 ? [`if (${result} >= 0) {`, ...after.map(indent), "}"].map(indent) : [];
  const { result } = routine;
  const deliver = (value: string): string =>
    indent(
      result ? required(kindOf(result).fortranResult, result, "Fortran")(result.name, value) : `${value};`,
    );

  if (before.some((line) => line.includes("&call")))
    return [
      ...[`struct call call = {.subroutine = "${routine.fortranNames[0]}"};`, ...before].map(indent),
      indent("if (call.result == PvmOk)"),
      invoke(indent(result ? "call.result = " : "")),
      ...onSuccess("call.result"),
      // An operation has no result; its last parameter is its status.
      ...(routine.operation
        ? ["if (pvmf_end(&call) < 0)", indent(`*${routine.parameters.at(-1)?.name} = call.result;`)].map(
            indent,
          )
        : [deliver("pvmf_end(&call)")]),
    ];
  if (after.length === 0) return [...before.map(indent), deliver(`${routine.cName}(${args.join(", ")})`)];
  return [...before.map(indent), invoke("int status = "), ...onSuccess("status"), deliver("status")];
}
