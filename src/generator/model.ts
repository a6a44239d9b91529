// What the declarations in src/api say, free of TypeScript's syntax.

/** A type as it was written, with aliases followed. A literal is a name with no arguments. */
export interface TypeTerm {
  name: string;
  args: TypeTerm[];
}

export type Direction = "in" | "out" | "inout";

/** A parameter, a result or a field of a struct. */
export interface Parameter {
  name: string;
  doc: string;
  direction: Direction;
  type: TypeTerm;
}

/** The buffer that a routine acts on: the one in this parameter, or else the send buffer. */
export interface BufferUse {
  parameter?: string;
}

export interface Routine {
  name: string;
  doc: string;
  /** The heading that it is listed under. */
  topic: string;
  /** Its file, from the package's root. */
  source: string;
  parameters: Parameter[];
  result?: Parameter;
  errors: string[];
  /** The titles of the sections of constants that its man page lists. */
  constants: string[];
  /** The C function that does the work. */
  cName: string;
  /** The public header that declares it, if any does. */
  header?: string;
  /** Set if the C function exists only to serve the Fortran subroutine. */
  fortranOnly: boolean;
  /** Empty if Fortran has no such subroutine. */
  fortranNames: string[];
  /** The parameters as Fortran orders them. */
  fortranParameters: Parameter[];
  /** Set if it can be passed to pvm_reduce. */
  operation: boolean;
  sends?: BufferUse;
  frees?: BufferUse;
  /** For a routine that only asks the daemon: the request, and C values for fields that are no parameter. */
  request?: { name: string; fixed: Map<string, string> };
  /** The trace data id of each parameter. */
  traceIds: string[];
}

export interface Constant {
  name: string;
  doc: string;
  /** Its value in C. */
  value: string;
  fortran: { name: string; value: string }[];
}

export interface Section {
  title: string;
  constants: Constant[];
}

export interface Struct {
  name: string;
  doc: string;
  fields: Parameter[];
}

/** The fields of a request, a reply or a record within one, in wire order. */
export interface Body {
  fields: Parameter[];
  orError: boolean;
}

export interface Request {
  name: string;
  doc: string;
  tag: string;
  request: Body;
  reply?: Body;
}

export interface Api {
  routines: Routine[];
  structs: Struct[];
  constants: Section[];
  errors: Section[];
  tags: Section[];
  trace: Section[];
  records: Struct[];
  requests: Request[];
}
