import type { Parameter } from "../model.js";
import { declare, details, integerDummy, isInput, type Kind } from "./kind.js";

/** The C type of what a Struct or a Borrowed refers to. */
function referent(parameter: Parameter): string {
  const [name] = details(parameter);
  return name === "Int" ? "int" : `struct ${name.toLowerCase()}`;
}

export const structs: Record<string, Kind> = {
  Struct: {
    c: (parameter, declarator) => declare(`${referent(parameter)} *`, declarator),
    // Fortran has one output for each field.
    fortran: (parameter, { structs }) => {
      const local = `c_${parameter.name}`;
      const fields = structs
        .filter(({ name }) => name === details(parameter)[0])
        .flatMap(({ fields }) => fields);
      return {
        dummies: fields.map(({ name }) => integerDummy(name, false)),
        before: [`${referent(parameter)} ${local};`],
        argument: `&${local}`,
        after: fields.map(({ name }) => `*${name} = ${local}.${name};`),
      };
    },
    ffi: (parameter) => {
      const [struct] = details(parameter);
      const { name } = parameter;
      if (isInput(parameter)) return { koffi: `const ${struct} *`, typescript: struct };
      return {
        koffi: `_Out_ ${struct} *`,
        typescript: `Cell<${struct}>`,
        before: `const ${name}Slot = {} as ${struct};`,
        argument: `${name}Slot`,
        after: `ffi.store(${name}, ${name}Slot);`,
      };
    },
  },

  Borrowed: {
    c: (parameter, declarator) => declare(`${referent(parameter)} **`, declarator),
    // Fortran gets a copy, and only of integers.
    fortran: (parameter, { profile }) => {
      const { name } = parameter;
      const count = `*${profile.integerBytes === 8 ? "c_" : ""}${details(parameter)[1]}`;
      return {
        dummies: [integerDummy(name, false, "(*)")],
        before: [`int *c_${name} = NULL;`],
        argument: `&c_${name}`,
        after: [`copy_ints(${name}, c_${name}, ${count});`],
      };
    },
    ffi: (parameter) => {
      const [item, count] = details(parameter);
      const { name } = parameter;
      const length = count === undefined ? "1" : count === "result" ? "status" : `${count}Slot[0]`;
      return {
        koffi: "_Out_ void **",
        typescript: `Cell<${item === "Int" ? "number" : item}[]> | null`,
        before: `const ${name}Slot: unknown[] = [null];`,
        argument: `${name}Slot`,
        after: `ffi.store(${name}, ${item === "Int" ? "ffi.readInts" : `read${item}s`}(${name}Slot[0], ${length}));`,
      };
    },
  },
};
