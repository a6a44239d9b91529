import type { ResolveHook } from "node:module";

const PACKAGE = /^pvm-ts(\/|$)/;
const OWN_TYPESCRIPT = /^file:(?!.*\/node_modules\/).*\.ts(\?|$)/;

export const resolve: ResolveHook = async (specifier, context, next) => {
  let resolved;
  try {
    resolved = await next(specifier, context);
  } catch (error) {
    // A project's own copy of the package comes first; this one serves scripts that have none.
    if (!PACKAGE.test(specifier)) throw error;
    resolved = await next(specifier, { ...context, parentURL: import.meta.url });
  }
  // With no package.json to say so it would be taken for CommonJS, which has no top-level await.
  return OWN_TYPESCRIPT.test(resolved.url) ? { ...resolved, format: "module" } : resolved;
};
