// Preloaded into tasks (`node --import loader.js FILE`), so that a lone script needs no project round it.

import { register } from "node:module";
import { isMainThread } from "node:worker_threads";

// Hooks run in reverse order. Ours go first, so that tsx learns each file's format from them.
register("./loader-hooks.js", import.meta.url);

const isJavaScript = isMainThread && /\.[cm]?js$/.test(process.argv[1] ?? "");
if (!isJavaScript) (await import("tsx/esm/api")).register();
