import type { Parameter } from "../model.js";
import { declare, details, isInput, type Dummy, type FfiForm, type FortranForm, type Kind } from "./kind.js";

function characterDummy(name: string, input: boolean): Dummy {
  return {
    name,
    c: `${input ? "const " : ""}char *${name}`,
    declaration: `character(len=*)${input ? ", intent(in)" : ""}`,
    hasLength: true,
  };
}

/** An output is a pointer to the library's own string, which the wrapper copies and pads. */
function textOut(name: string): FortranForm {
  return {
    dummies: [characterDummy(name, false)],
    before: [`char *c_${name} = NULL;`],
    argument: `&c_${name}`,
    after: [`pvmf_text_out(${name}, ${name}_length, c_${name});`],
  };
}

/** `convert` is the function of call.h that makes a C string of Fortran's. */
function text(convert: string): Kind {
  return {
    c: (parameter, declarator) => declare(isInput(parameter) ? "char *" : "char **", declarator),
    request: ({ name }) => ({ trace: "TRACE_STRING", invalid: `!${name} || !*${name}` }),
    fortran: ({ name, direction }) =>
      direction !== "in"
        ? textOut(name)
        : {
            dummies: [characterDummy(name, true)],
            before: [`char *c_${name} = ${convert}(&call, ${name}, ${name}_length);`],
            argument: `c_${name}`,
          },
    ffi: () => ({ koffi: "const char *", typescript: "string" }),
  };
}

function stringCell({ name }: Parameter, room: string): FfiForm {
  return {
    koffi: "void *",
    typescript: "Cell<string>",
    before: `const ${name}Slot = ${room};`,
    argument: `${name}Slot`,
    after: `ffi.store(${name}, ffi.textOf(${name}Slot));`,
  };
}

export const strings: Record<string, Kind> = {
  Text: text("pvmf_name_in"),
  ShortText: text("pvmf_group_in"),
  Verbatim: text("pvmf_verbatim_in"),
  Placement: {
    ...text("pvmf_place_in"),
    ffi: () => ({ koffi: "const char *", typescript: "string | null" }),
  },

  Format: {
    c: (_, declarator) => declare("const char *", declarator),
    ffi: () => ({ koffi: "const char *", typescript: "string" }),
  },

  TextBuffer: {
    c: (_, declarator) => declare("char *", declarator),
    ffi: (parameter) => stringCell(parameter, "ffi.roomForString()"),
  },

  TraceMask: {
    c: (_, declarator) => declare("char *", declarator),
    ffi: (parameter) =>
      isInput(parameter)
        ? { koffi: "void *", typescript: "string", argument: `ffi.mask(${parameter.name})` }
        : stringCell(parameter, 'ffi.mask("")'),
  },

  TextList: {
    c: (_, declarator) => declare("char **", declarator),
    fortran: () => ({ dummies: [], argument: "NULL" }),
    ffi: (parameter) => ({
      koffi: "const char **",
      typescript: "readonly string[] | null",
      argument: `ffi.texts(${[parameter.name, ...details(parameter)].join(", ")})`,
    }),
  },
};
