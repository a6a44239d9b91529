import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

/** Keeps a folder of src/ from importing any sibling but those listed (docs/architecture.md). */
function layer(folder, allowed) {
  const layers = ["api", "generator", "wire", "daemon", "task", "toolchain", "console", "monitor", "cli"];
  const banned = layers.filter((other) => other !== folder && !allowed.includes(other));
  const pattern = {
    regex: `^(\\.\\./)+(${banned.join("|")})/`,
    message: `src/${folder} may not import this.`,
  };
  return {
    files: [`src/${folder}/**`],
    rules: { "no-restricted-imports": ["error", { patterns: [pattern] }] },
  };
}

export default defineConfig(
  { ignores: ["dist"] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["src/monitor/page/**"], languageOptions: { globals: globals.browser } },
  {
    files: ["src/**"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  layer("api", []),
  layer("generator", ["api"]),
  layer("wire", ["api"]),
  layer("daemon", ["api", "wire"]),
  layer("task", ["api", "wire"]),
  layer("toolchain", ["api", "generator"]),
  layer("console", ["api", "task", "monitor"]),
  layer("monitor", ["api", "wire", "task", "console"]),
);
