import type { Parameter } from "../model.js";
import { arrays } from "./arrays.js";
import { callbacks } from "./callbacks.js";
import type { Kind } from "./kind.js";
import { scalars } from "./scalars.js";
import { strings } from "./strings.js";
import { structs } from "./structs.js";

/** The types of src/api/kinds.ts, by name. */
export const kinds: Partial<Record<string, Kind>> = {
  ...scalars,
  ...strings,
  ...arrays,
  ...structs,
  ...callbacks,
};

export function kindOf({ name, type }: Parameter): Kind {
  const kind = kinds[type.name];
  if (!kind) throw new Error(`${name} has type ${type.name}; use one from src/api/kinds.ts`);
  return kind;
}

/** A form that the parameter's kind must have for the use it is put to. */
export function required<Form>(form: Form | undefined, { name, type }: Parameter, use: string): Form {
  if (form === undefined) throw new Error(`${name} is a ${type.name}, which cannot be used in ${use}`);
  return form;
}
