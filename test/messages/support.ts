import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, parse } from "node:path";
import { expect } from "vitest";
import { generateMessages } from "../../src/generator/messages/index.js";
import { scalars } from "../../src/generator/messages/scalars.js";
import { packageRoot } from "../../src/package-root.js";
import { compile } from "../support/machine.js";
import { scratchFolder } from "../support/process.js";

const markers = [
  ...Object.keys(scalars),
  "CString, FortranString, FixedArray, CountedArray, Matrix, Message",
];

/** One line, so that a test's schema starts at line 2. */
export const IMPORTS = `import type { ${markers.join(", ")} } from "pvm-ts/schema";\n`;

/** A folder, far from any node_modules, that holds the given files until the test ends. */
export function folderWith(files: Record<string, string | Uint8Array>): string {
  const dir = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), content);
  }
  return dir;
}

/** Generates messages.h and the rest beside the schema, and gives their folder. */
export function generate(schema: string, others: Record<string, string> = {}): string {
  const dir = folderWith({ "messages.ts": IMPORTS + schema, ...others });
  generateMessages({ schema: join(dir, "messages.ts"), outDir: dir });
  return dir;
}

export const programs = join(import.meta.dirname, "programs");

/** Builds a program onto a machine's spawn path, with the code generated in `dir` and with bounds checks. */
export function buildWithSchema(
  machine,
  dir: string,
  language: "C" | "Fortran 77" | "Fortran 90",
  source: string,
) {
  const output = join(machine.dir, parse(source).name);
  const common = ["-O0", `-I${dir}`];
  if (language === "C") return compile(source, output, { flags: [...common, "-fsanitize=address"] });
  const generated = join(dir, language === "Fortran 77" ? "messages.f" : "messages_mod.f90");
  return compile(generated, output, {
    flags: [...common, "-fcheck=bounds", "-ffree-line-length-none", source],
  });
}

/** Runs one of programs/*.ts to success, and gives its output. */
export async function runTask(machine, program: string, ...args: string[]): Promise<string> {
  const loader = join(packageRoot, "dist/task/loader.js");
  const result = await machine.run(process.execPath, ["--import", loader, join(programs, program), ...args]);
  expect(result).toMatchObject({ status: 0, stderr: "" });
  return result.stdout;
}
