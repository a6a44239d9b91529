import type { Field, Place, Problem, RecordType, Schema } from "./model.js";
import {
  argumentsOf,
  constantsOf,
  derivedTypeName,
  helperName,
  moduleName,
  nativeName,
  routineName,
} from "./names.js";
import { fortranObjection, memberObjection, structObjection, typescriptObjection } from "./reserved.js";
import { INT_MAX } from "./scalars.js";

const MAX_FORTRAN_RANK = 7;
/** Each argument may need a continuation line, and compilers take 255 of them. */
const MAX_FORTRAN_ARGUMENTS = 250;

/** Finds what C or Fortran could not compile: names that clash, and records too large to declare. */
export function checkSchema(schema: Schema): Problem[] {
  const globals = new Scope();
  globals.claim(moduleName(schema), "the generated module");
  for (const direction of ["pack", "unpack"] as const)
    for (const what of ["str", "chr"] as const)
      globals.claim(helperName(schema, direction, what), "a generated routine");

  const problems = schema.records.flatMap((record) => checkGlobalNames(record, globals));
  const refused = new Set<RecordType>();
  for (const record of schema.records) {
    // A record would repeat the faults of those that it holds.
    const holdsRefused = record.fields.some(({ item }) => item.kind === "record" && refused.has(item.record));
    const found = holdsRefused ? [] : checkRecord(record, globals);
    if (holdsRefused || found.length > 0) refused.add(record);
    problems.push(...found);
  }
  return problems;
}

/** Names as Fortran sees them: without case. */
class Scope {
  private readonly owners: Map<string, string>;

  constructor(outer?: Scope) {
    this.owners = new Map(outer?.owners);
  }

  /** Takes a name, or says why it cannot be had. */
  claim(name: string, owner: string): string | undefined {
    const rival = this.owners.get(name.toLowerCase());
    if (rival) return `clashes in Fortran, which ignores case, with ${rival}`;
    this.owners.set(name.toLowerCase(), owner);
    return fortranObjection(name);
  }
}

function checkGlobalNames(record: RecordType, globals: Scope): Problem[] {
  const { name, place } = record;
  const objection = typescriptObjection(name);
  if (objection) return [{ place, text: `${name} ${objection}; rename the interface` }];

  const structName = nativeName(record);
  const structFault = structObjection(structName);
  if (structFault) return [misnamed(place, name, structName, structFault, "rename the interface")];

  for (const made of [routineName(record, "unpack"), routineName(record, "pack"), derivedTypeName(record)]) {
    const fault = globals.claim(made, `${made}, from ${name} (line ${place.line})`);
    if (fault) return [misnamed(place, name, made, fault, "rename the interface")];
  }
  return constantsOf(record).flatMap(({ name: made, field }) => {
    const origin = field ? `${name}.${field.name}` : name;
    const at = field?.place ?? place;
    const fault = globals.claim(made, `${made}, from ${origin} (line ${at.line})`) ?? memberObjection(made);
    return fault ? [misnamed(at, origin, made, fault, `rename the ${field ? "field" : "interface"}`)] : [];
  });
}

function checkRecord(record: RecordType, globals: Scope): Problem[] {
  const { name, place } = record;
  const flattened = argumentsOf(record.fields);
  if (flattened.length > MAX_FORTRAN_ARGUMENTS) {
    const text = `${name} needs ${flattened.length} Fortran 77 arguments, and compilers take ${MAX_FORTRAN_ARGUMENTS}; use arrays, or split it`;
    return [{ place, text }];
  }
  if (bytesOf(record) > INT_MAX)
    return [{ place, text: `${name} can be over 2 GiB, which PVM cannot count; lower its arrays' sizes` }];

  const problems = new Map<Field, Problem>();
  const members = new Scope(globals);
  for (const field of record.fields) {
    const fault = memberObjection(field.name) ?? members.claim(field.name, describe(field));
    const text = `${name}.${field.name} ${fault}; rename the field`;
    if (fault) problems.set(field, { place: field.place, text });
  }
  const scope = new Scope(globals);
  for (const { name: made, field, dimensions } of flattened) {
    const origin = `${name}.${field.name}`;
    const fault = scope.claim(
      made,
      made === field.name ? describe(field) : `${made}, from ${describe(field)}`,
    );
    if (problems.has(field)) continue;
    if (fault) problems.set(field, misnamed(field.place, origin, made, fault, "rename the field"));
    else if (dimensions.length > MAX_FORTRAN_RANK) {
      const text = `${origin} nests arrays ${dimensions.length} deep, and Fortran takes ${MAX_FORTRAN_RANK}; merge some dimensions`;
      problems.set(field, { place: field.place, text });
    }
  }
  return [...problems.values()];
}

function describe({ name, implied, place }: Field): string {
  return `${implied ? "the generated count" : "the field"} ${name} (line ${place.line})`;
}

function misnamed(place: Place, origin: string, made: string, fault: string, fix: string): Problem {
  const subject = origin.endsWith(`.${made}`) ? origin : `${origin} gives the name ${made}, which`;
  return { place, text: `${subject} ${fault}; ${fix}` };
}

function bytesOf(record: RecordType): number {
  return argumentsOf(record.fields).reduce((total, { leaf: { item }, dimensions }) => {
    const itemBytes = item.kind === "scalar" ? item.scalar.bytes : "length" in item ? item.length + 1 : 0;
    return total + dimensions.reduce((bytes, { size }) => bytes * size, itemBytes);
  }, 0);
}
