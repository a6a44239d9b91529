import { integerDummy, type Dummy, type Kind } from "./kind.js";

function procedureDummy(name: string, c: string): Dummy {
  return { name, c: `${c} *${name}`, declaration: "external" };
}

export const callbacks: Record<string, Kind> = {
  MessageHandler: {
    c: (_, declarator) => `int (*${declarator})(int)`,
    fortran: ({ name }) => ({
      dummies: [
        integerDummy("unused", true),
        { ...procedureDummy(name, "fortran_handler"), declaration: "integer, external" },
      ],
      before: ["(void)unused;"],
      argument: name,
    }),
    ffi: ({ name }) => ({
      koffi: "void *",
      typescript: "MessageHandler",
      argument: `callbacks.handler(${name})`,
    }),
  },

  MatchFunction: {
    c: (_, declarator) => `int (*${declarator})(int, int, int)`,
    ffi: ({ name }) => ({
      koffi: "void *",
      typescript: "MatchFunction | null",
      argument: `callbacks.matcher(${name})`,
      result: (value) => `callbacks.matcherAt(${value})`,
    }),
  },

  ReduceOperation: {
    c: (_, declarator) => `void (*${declarator})(int *, void *, void *, int *, int *)`,
    fortran: ({ name }) => ({
      dummies: [procedureDummy(name, "fortran_operation")],
      argument: `c_operation_for(${name})`,
    }),
    ffi: ({ name }) => ({
      koffi: "void *",
      typescript: "ReduceOperation",
      argument: `callbacks.operation(${name})`,
    }),
  },
};
