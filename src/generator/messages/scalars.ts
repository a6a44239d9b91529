/** A PVM scalar type, as each language spells it. */
export interface Scalar {
  readonly bytes: number;
  /** The numbers in one item: two for a complex. */
  readonly parts: 1 | 2;
  /** The largest count that a field of this type holds in every language; absent if it cannot count. */
  readonly maxCount?: number;
  readonly c: string;
  /** The end of the C routines' names: `pvm_pkint`, `pvm_upkint`. */
  readonly cRoutine: string;
  readonly fortran77: string;
  readonly fortran90: string;
  /** The first argument of `pvmfpack`. */
  readonly fortranCode: string;
  readonly typedArray: string;
  readonly typescript: string;
}

export const INT_MAX = 2 ** 31 - 1;

const short = {
  bytes: 2,
  parts: 1,
  maxCount: 2 ** 15 - 1,
  fortran77: "integer*2",
  fortran90: "integer(selected_int_kind(4))",
  fortranCode: "INTEGER2",
  typescript: "number",
} as const;

const int = {
  bytes: 4,
  parts: 1,
  maxCount: INT_MAX,
  fortran77: "integer",
  fortran90: "integer",
  fortranCode: "INTEGER4",
  typescript: "number",
} as const;

const long = {
  bytes: 8,
  parts: 1,
  maxCount: INT_MAX,
  fortran77: "integer*8",
  fortran90: "integer(selected_int_kind(18))",
  fortranCode: "INTEGER8",
  typescript: "bigint",
} as const;

const float = { c: "float", typedArray: "Float32Array" };
const double = { c: "double", typedArray: "Float64Array" };
const real = { parts: 1, typescript: "number" } as const;
const complex = { parts: 2, typescript: "{ re: number; im: number }" } as const;

/** By the name of the marker in src/api/schema.ts. */
export const scalars = {
  Byte: {
    bytes: 1,
    parts: 1,
    c: "unsigned char",
    cRoutine: "byte",
    fortran77: "integer*1",
    fortran90: "integer(selected_int_kind(2))",
    fortranCode: "BYTE1",
    typedArray: "Uint8Array",
    typescript: "number",
  },
  Short: { ...short, c: "short", cRoutine: "short", typedArray: "Int16Array" },
  UShort: { ...short, c: "unsigned short", cRoutine: "ushort", typedArray: "Uint16Array" },
  Int: { ...int, c: "int", cRoutine: "int", typedArray: "Int32Array" },
  UInt: { ...int, c: "unsigned int", cRoutine: "uint", typedArray: "Uint32Array" },
  Long: { ...long, c: "long", cRoutine: "long", typedArray: "BigInt64Array" },
  // INTEGER8 would sign-extend the default encoding's 4 bytes, so this takes C's type code.
  ULong: {
    ...long,
    c: "unsigned long",
    cRoutine: "ulong",
    fortranCode: "PVM_ULONG",
    typedArray: "BigUint64Array",
  },
  Float: {
    ...float,
    ...real,
    bytes: 4,
    cRoutine: "float",
    fortran77: "real",
    fortran90: "real",
    fortranCode: "REAL4",
  },
  Double: {
    ...double,
    ...real,
    bytes: 8,
    cRoutine: "double",
    fortran77: "real*8",
    fortran90: "real(selected_real_kind(15))",
    fortranCode: "REAL8",
  },
  Complex: {
    ...float,
    ...complex,
    bytes: 8,
    cRoutine: "cplx",
    fortran77: "complex",
    fortran90: "complex",
    fortranCode: "COMPLEX8",
  },
  DoubleComplex: {
    ...double,
    ...complex,
    bytes: 16,
    cRoutine: "dcplx",
    fortran77: "complex*16",
    fortran90: "complex(selected_real_kind(15))",
    fortranCode: "COMPLEX16",
  },
} as const satisfies Record<string, Scalar>;
