import type { Parameter, Struct } from "../model.js";
import type { Profile } from "../profiles.js";

/** One kind of parameter, in every language. Nothing outside this folder knows what kinds there are. */
export interface Kind {
  /** Its C declaration around `declarator`, which is empty in a prototype. None if C does not pass it. */
  c(parameter: Parameter, declarator: string): string | undefined;
  /** A macro without which the C type is unknown. */
  cNeeds?: string;
  /** How a generated C body checks, traces and sends it. */
  request?(parameter: Parameter): RequestForm;
  fortran?(parameter: Parameter, context: FortranContext): FortranForm;
  /** The C statement that gives Fortran a result of this kind. */
  fortranResult?(name: string, value: string): string;
  ffi?(parameter: Parameter): FfiForm;
  /** As a field that koffi cannot decode unaided: its type, and how to read it from the struct `raw`. */
  ffiField?(parameter: Parameter): { typescript: string; read: string };
}

export interface RequestForm {
  /** A C condition under which the call is PvmBadParam. */
  invalid?: string;
  trace: "TRACE_INT" | "TRACE_STRING";
}

export interface FortranContext {
  profile: Profile;
  structs: Struct[];
}

/** A dummy argument of a Fortran subroutine. */
export interface Dummy {
  name: string;
  /** The wrapper's C parameter. */
  c: string;
  /** Its type and attributes in Fortran 90. */
  declaration: string;
  /** It is CHARACTER, so a hidden length follows the last argument. */
  hasLength?: boolean;
  /** It takes any type and rank. It has a hidden length too if `typeCode` is STRING. */
  anyType?: { typeCode?: string };
}

/** How a wrapper turns Fortran's arguments into C's. `call` is the wrapper's struct call. */
export interface FortranForm {
  dummies: Dummy[];
  /** Declarations and conversions, before the C routine runs. */
  before?: string[];
  /** The C routine's argument. */
  argument?: string;
  /** Statements for when it has succeeded. */
  after?: string[];
}

/** How pvm-ts/classic passes it through koffi. `ffi` and `callbacks` are modules of src/classic. */
export interface FfiForm {
  koffi: string;
  typescript: string;
  before?: string;
  /** The value for koffi, if not the parameter itself. */
  argument?: string;
  /** A statement for when the routine has succeeded. */
  after?: string;
  /** Wraps a result of this kind. */
  result?(value: string): string;
}

export function declare(type: string, declarator: string): string {
  return type.endsWith("*") || declarator === "" ? type + declarator : `${type} ${declarator}`;
}

/** The string arguments of a parameter's type, which name other parameters or a C type. */
export function details({ type }: Parameter): string[] {
  return type.args.map(({ name }) => name);
}

export function isInput({ direction }: Parameter): boolean {
  return direction === "in";
}

/**
 * Outputs are given no INTENT(OUT): a failed call leaves them as they were, and old programs pass
 * one variable for several.
 */
export function integerDummy(name: string, input: boolean, shape = ""): Dummy {
  return {
    name,
    c: `${input ? "const " : ""}fortran_int *${name}`,
    declaration: `integer${shape && `, dimension${shape}`}${input ? ", intent(in)" : ""}`,
  };
}

/** The C int that an INTEGER argument holds. */
export function intValue(name: string, { profile }: FortranContext): string {
  return profile.integerBytes === 8 ? `narrow(*${name})` : `*${name}`;
}
