import type { Parameter } from "../model.js";
import {
  declare,
  integerDummy,
  intValue,
  isInput,
  type FortranContext,
  type FortranForm,
  type Kind,
} from "./kind.js";

function integerForm(parameter: Parameter, context: FortranContext): FortranForm {
  const { name } = parameter;
  const dummies = [integerDummy(name, isInput(parameter))];
  if (isInput(parameter)) return { dummies, argument: intValue(name, context) };
  if (context.profile.integerBytes === 4) return { dummies, argument: name };
  return { dummies, before: [`int *c_${name} = pvmf_ints_out(&call, ${name}, 1);`], argument: `c_${name}` };
}

const Int: Kind = {
  c: (parameter, declarator) => declare(isInput(parameter) ? "int" : "int *", declarator),
  request: () => ({ trace: "TRACE_INT" }),
  fortran: integerForm,
  fortranResult: (name, value) => `*${name} = ${value};`,
  ffi: (parameter) =>
    isInput(parameter)
      ? { koffi: "int", typescript: "number" }
      : {
          koffi: "void *",
          typescript: "Cell<number> | null",
          before: `const ${parameter.name}Slot = new Int32Array(1);`,
          argument: `${parameter.name}Slot`,
          after: `ffi.store(${parameter.name}, ${parameter.name}Slot[0]);`,
        },
};

function checkedInt(invalid: (name: string) => string): Kind {
  return { ...Int, request: ({ name }) => ({ trace: "TRACE_INT", invalid: invalid(name) }) };
}

const Time: Kind = {
  c: (_, declarator) => declare("struct timeval *", declarator),
  fortran: ({ name }) => ({
    dummies: [integerDummy(`${name}sec`, false), integerDummy(`${name}usec`, false)],
    before: [`struct timeval c_${name};`],
    argument: `&c_${name}`,
    after: [`*${name}sec = c_${name}.tv_sec;`, `*${name}usec = c_${name}.tv_usec;`],
  }),
  ffi: ({ name }) => ({
    koffi: "_Out_ PvmTimeval *",
    typescript: "Cell<Timeval> | null",
    before: `const ${name}Slot = {} as Timeval;`,
    argument: `${name}Slot`,
    after: `ffi.store(${name}, ${name}Slot);`,
  }),
};

export const scalars: Record<string, Kind> = {
  Int,
  LiveTask: checkedInt((name) => `!tid_is_task(${name})`),
  Handle: checkedInt((name) => `${name} <= 0`),
  OmittableInt: { ...Int, fortranResult: (name, value) => `pvmf_store_if_passed(${name}, ${value});` },

  TypeCode: {
    ...Int,
    fortran: ({ name }) => ({ dummies: [integerDummy(name, true)], argument: `c_type(*${name})` }),
  },

  Ref: {
    c: (_, declarator) => declare("int *", declarator),
    fortran: ({ name }, context) => ({
      dummies: [integerDummy(name, true)],
      before: [`int c_${name} = ${intValue(name, context)};`],
      argument: `&c_${name}`,
    }),
    ffi: ({ name }) => ({ koffi: "void *", typescript: "number", argument: `Int32Array.of(${name})` }),
  },

  Unused: {
    c: () => undefined,
    fortran: ({ name }) => ({ dummies: [integerDummy(name, true)], before: [`(void)${name};`] }),
  },

  Time,
  Timeout: {
    c: Time.c,
    fortran: ({ name }) => ({
      dummies: [integerDummy("sec", true), integerDummy("usec", true)],
      before: [`struct timeval ${name} = {*sec, *usec};`],
      argument: `*sec == -1 ? NULL : &${name}`,
    }),
    ffi: () => ({ koffi: "const PvmTimeval *", typescript: "Timeval | null" }),
  },

  Stream: {
    c: (_, declarator) => declare("FILE *", declarator),
    cNeeds: "EOF",
    fortran: () => ({ dummies: [integerDummy("onoff", true)], argument: "*onoff ? stdout : NULL" }),
    ffi: ({ name }) => ({
      koffi: "void *",
      typescript: '"stdout" | "stderr" | null',
      argument: `ffi.stream(${name})`,
    }),
  },

  Varargs: {
    c: () => "...",
    ffi: ({ name }) => ({ koffi: "...", typescript: "Vararg[]", argument: `...ffi.varargs(${name})` }),
  },
};
