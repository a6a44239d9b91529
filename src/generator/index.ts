import { cHeaders } from "./emit/c-headers.js";
import { cNames } from "./emit/c-names.js";
import { cRequests } from "./emit/c-requests.js";
import { codecs } from "./emit/codecs.js";
import type { Api } from "./model.js";
import type { Output } from "./outputs.js";
import { readApi } from "./read-api.js";

/** Every generated file of the package, by its path from the package's root. */
export function packageOutputs(api: Api = readApi()): Output[] {
  return [cHeaders, cNames, cRequests, codecs].flatMap((emit) => emit(api));
}
