// pvm-ts/classic: the C interface itself. Every call is synchronous, and the process is one task.
export * from "../api/constants.js";
export * from "../api/error-codes.js";
export * from "../api/tags.js";
export * from "../api/trace.js";
export * from "./generated/routines.js";
export { loadLibrary } from "./library.js";
export type * from "./types.js";
