import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { packageRoot } from "../package-root.js";
import { cHeaders } from "./emit/c-headers.js";
import { cNames } from "./emit/c-names.js";
import { cRequests } from "./emit/c-requests.js";
import { classic } from "./emit/classic.js";
import { codecs } from "./emit/codecs.js";
import { fortranHeaders } from "./emit/fortran-headers.js";
import { fortranWrappers } from "./emit/fortran-wrappers.js";
import { manual } from "./emit/manual.js";
import type { Api } from "./model.js";
import type { Output } from "./outputs.js";
import { defaultProfile, type Profile } from "./profiles.js";
import { readApi } from "./read-api.js";

/** Every generated file of the package, by its path from the package's root. */
export function packageOutputs(api: Api = readApi()): Output[] {
  return [
    ...[cHeaders, cNames, cRequests, codecs, fortranHeaders, classic, manual].flatMap((emit) => emit(api)),
    ...within("src/native/fortran/generated", fortranWrappers(api, defaultProfile)),
  ];
}

/** All that one profile's libfpvm3 is compiled from, and the headers for its programs, as one flat folder. */
export function profileOutputs(profile: Profile, api: Api = readApi()): Output[] {
  const folder = join(packageRoot, "src/native/fortran");
  const byHand = readdirSync(folder)
    .filter((name) => /\.[ch]$/.test(name))
    .map((path) => ({ path, text: readFileSync(join(folder, path), "utf8") }));
  return [...cHeaders(api), ...fortranHeaders(api), ...fortranWrappers(api, profile), ...byHand].map(
    ({ path, text }) => ({
      path: basename(path),
      text: text.replace(/^#include "(generated|\.\.)\//gm, '#include "'),
    }),
  );
}

function within(folder: string, outputs: Output[]): Output[] {
  return outputs.map(({ path, text }) => ({ path: join(folder, path), text }));
}
