import { dirname } from "node:path";
import { fileURLToPath } from "node:url";

/** The folder that holds package.json. This module is one level below it, in src/ and in dist/. */
export const packageRoot = dirname(dirname(fileURLToPath(import.meta.url)));
