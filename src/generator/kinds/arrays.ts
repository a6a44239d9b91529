import type { Parameter } from "../model.js";
import { isWide } from "../profiles.js";
import {
  declare,
  details,
  integerDummy,
  intValue,
  isInput,
  type Dummy,
  type FortranContext,
  type FortranForm,
  type Kind,
} from "./kind.js";

const typedArrays: Record<string, string> = {
  char: "Uint8Array",
  short: "Int16Array",
  "unsigned short": "Uint16Array",
  int: "Int32Array",
  "unsigned int": "Uint32Array",
  long: "BigInt64Array",
  "unsigned long": "BigUint64Array",
  float: "Float32Array",
  double: "Float64Array",
};

function integers(parameter: Parameter, count: string, { profile }: FortranContext): FortranForm {
  const { name } = parameter;
  const input = isInput(parameter);
  const dummies = [integerDummy(name, input, "(*)")];
  if (profile.integerBytes === 4) return { dummies, argument: input ? `(int *)${name}` : name };
  const before = [`int *c_${name} = pvmf_ints_${input ? "in" : "out"}(&call, ${name}, ${count});`];
  return { dummies, before, argument: `c_${name}` };
}

function anyTypeDummy(name: string, typeCode?: string): Dummy {
  return { name, c: `void *${name}`, declaration: "type(*), dimension(*)", anyType: { typeCode } };
}

/** `shares` multiplies the count. */
function dataForm(parameter: Parameter, context: FortranContext, shares?: string): FortranForm {
  const { name, direction } = parameter;
  const [count, type] = details(parameter);
  const dummies = [anyTypeDummy(name, type)];
  if (!isWide(context.profile)) return { dummies, argument: name };
  const before = [
    `struct array ${name}_array = {${name}, *${type}, ${intValue(count, context)}, 1};`,
    ...(shares ? [`${name}_array.count *= ${shares};`] : []),
    `void *c_${name} = pvmf_data_${direction}(&call, ${name}_array);`,
  ];
  return { dummies, before, argument: `c_${name}` };
}

const untyped: Kind["c"] = (_, declarator) => declare("void *", declarator);

export const arrays: Record<string, Kind> = {
  Items: {
    c: (parameter, declarator) => declare(`${details(parameter)[0]} *`, declarator),
    fortran: (parameter, context) => integers(parameter, intValue(details(parameter)[1], context), context),
    ffiField: (parameter) => ({
      typescript: "number[]",
      read: `readInts(raw.${parameter.name}, raw.${details(parameter)[1]})`,
    }),
    ffi: (parameter) => {
      const [element, ...extent] = details(parameter);
      const array = typedArrays[element];
      const checked = `ffi.items(${[parameter.name, array, ...extent].join(", ")})`;
      const packed = isInput(parameter) && extent.length > 1;
      return { koffi: "void *", typescript: array, argument: packed ? `ffi.retain(${checked})` : checked };
    },
  },

  WatchList: {
    c: (_, declarator) => declare("int *", declarator),
    fortran: (parameter, context) => {
      const values = details(parameter).map((name) => intValue(name, context));
      return integers(parameter, `watched_count(${values.join(", ")})`, context);
    },
    ffi: (parameter) => ({
      koffi: "void *",
      typescript: "Int32Array | null",
      argument: `ffi.watchList(${[parameter.name, ...details(parameter)].join(", ")})`,
    }),
  },

  Data: {
    c: untyped,
    fortran: dataForm,
    ffi: (parameter) => ({
      koffi: "void *",
      typescript: "NumericArray",
      argument: `ffi.data(${[parameter.name, ...details(parameter)].join(", ")})`,
    }),
  },

  RootData: {
    c: untyped,
    fortran: (parameter, context) => {
      const [, , group, root] = details(parameter);
      const shares = `pvmf_root_shares(&call, c_${group}, ${intValue(root, context)})`;
      return dataForm(parameter, context, shares);
    },
    ffi: (parameter) => ({
      koffi: "void *",
      typescript: "NumericArray | null",
      argument: `ffi.rootData(${[parameter.name, ...details(parameter)].join(", ")})`,
    }),
  },

  Untyped: {
    c: untyped,
    fortran: ({ name }) => ({ dummies: [anyTypeDummy(name)], argument: name }),
  },
};
