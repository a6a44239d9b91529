// The vocabulary of routines/. A parameter's type gives its meaning, direction and length; the
// generator owns each kind's C, Fortran and FFI form. String arguments name other parameters.

interface Kind<Name extends string, Detail = unknown> {
  readonly kind: Name;
  readonly detail?: Detail;
}

/** The routine writes the value. */
export type Out<Value> = Kind<"Out", Value>;
/** The routine reads and writes the value. */
export type InOut<Value> = Kind<"InOut", Value>;

export type Int = Kind<"Int">;
/** An input that C passes by address. */
export type Ref<Value> = Kind<"Ref", Value>;
/** An input that must be the tid of a task. */
export type LiveTask = Kind<"LiveTask">;
/** An input that must be positive. */
export type Handle = Kind<"Handle">;
/** A PVM_ type code. Fortran's STRING means bytes. */
export type TypeCode = Kind<"TypeCode">;

/** A NUL-terminated string. Fortran's loses its trailing blanks and may have 256 characters. */
export type Text = Kind<"Text">;
/** Text of which Fortran may give 31 characters. */
export type ShortText = Kind<"ShortText">;
/** Text that is empty if Fortran's begins with an asterisk. */
export type Placement = Kind<"Placement">;
/** Text of any length, of which Fortran's keeps its blanks. */
export type Verbatim = Kind<"Verbatim">;
/** Text that describes the arguments after it. */
export type Format = Kind<"Format">;
/** Room for a string of unknown length. */
export type TextBuffer = Kind<"TextBuffer">;
/** An array of strings; NULL-terminated if no count is named. Fortran cannot give one. */
export type TextList<Count extends string = never> = Kind<"TextList", Count>;
/** A Pvmtmask. */
export type TraceMask = Kind<"TraceMask">;

/** An array of a C type, with `Width` numbers to an item. */
export type Items<
  Element extends string,
  Count extends string = never,
  Stride extends string = never,
  Width extends number = 1,
> = Kind<"Items", [Element, Count, Stride, Width]>;
/** Tids to watch, which only some kinds of notice read. */
export type WatchList<Notice extends string, Count extends string> = Kind<"WatchList", [Notice, Count]>;
/** An array of the type that a TypeCode parameter gives. */
export type Data<Count extends string, Type extends string> = Kind<"Data", [Count, Type]>;
/** Data with a share for each member of a group, which only the root has. */
export type RootData<
  Count extends string,
  Type extends string,
  Group extends string,
  Root extends string,
> = Kind<"RootData", [Count, Type, Group, Root]>;
/** Memory that a hand-written body interprets. */
export type Untyped = Kind<"Untyped">;
/** The address of a struct. */
export type Struct<Fields> = Kind<"Struct", Fields>;
/** An array that the library owns. Its length is in a parameter, "result", or 1 if none is named. */
export type Borrowed<Item, Count extends string = never> = Kind<"Borrowed", [Item, Count]>;

/** A struct timeval; two integers in Fortran. */
export type Time = Kind<"Time">;
/** A Time, or NULL for no limit; -1 seconds in Fortran. */
export type Timeout = Kind<"Timeout">;
/** A FILE; in Fortran, nonzero for standard output. */
export type Stream = Kind<"Stream">;

export type MessageHandler = Kind<"MessageHandler">;
export type MatchFunction = Kind<"MatchFunction">;
export type ReduceOperation = Kind<"ReduceOperation">;

/** An argument that Fortran callers pass and nothing reads. */
export type Unused = Kind<"Unused">;
/** A result whose argument old Fortran programs often leave out. */
export type OmittableInt = Kind<"OmittableInt">;
