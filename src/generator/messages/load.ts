import { statSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { Project, ts, type Node, type SourceFile } from "ts-morph";
import { packageRoot } from "../../package-root.js";
import { readTextFile } from "../../text-file.js";
import type { Place, Problem } from "./model.js";

export const MARKERS_PATH = "/pvm-ts/schema.ts";

/**
 * Parses a schema and the files that it imports by relative path. The compiler sees only those and
 * our markers, so no node_modules or tsconfig.json near the schema is needed, or has any effect.
 */
export function loadSchema(path: string): SourceFile {
  const project = new Project({
    useInMemoryFileSystem: true,
    compilerOptions: {
      strict: true,
      lib: ["lib.es5.d.ts"],
      types: [],
      module: ts.ModuleKind.ESNext,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      allowImportingTsExtensions: true,
      noEmit: true,
      paths: { "pvm-ts/schema": [MARKERS_PATH] },
    },
  });
  project.createSourceFile(MARKERS_PATH, readTextFile(join(packageRoot, "src/api/schema.ts")));
  return addWithImports(project, resolve(path));
}

function addWithImports(project: Project, path: string): SourceFile {
  const known = project.getSourceFile(path);
  if (known) return known;
  // Only comments can hold anything but ASCII.
  const text = readTextFile(path, "latin1");
  const file = project.createSourceFile(path, text);
  for (const { fileName } of ts.preProcessFile(text).importedFiles) {
    if (!fileName.startsWith(".")) continue;
    const target = resolve(dirname(path), fileName);
    const candidates = [target.replace(/\.([cm]?)js$/, ".$1ts"), `${target}.ts`, join(target, "index.ts")];
    const found = candidates.find((candidate) => isTypeScriptFile(candidate));
    if (found) addWithImports(project, found);
  }
  return file;
}

export function isTypeScriptFile(path: string): boolean {
  try {
    return /\.[cm]?ts$/.test(path) && statSync(path).isFile();
  } catch {
    return false;
  }
}

export function syntaxProblems(schema: SourceFile): Problem[] {
  const project = schema.getProject();
  return project.getSourceFiles().flatMap((file) =>
    project
      .getProgram()
      .getSyntacticDiagnostics(file)
      .slice(0, 1)
      .map((diagnostic) => ({
        place: { file: displayPath(file), line: diagnostic.getLineNumber() },
        text: ts.flattenDiagnosticMessageText(diagnostic.compilerObject.messageText, " "),
      })),
  );
}

export function placeOf(node: Node): Place {
  return { file: displayPath(node.getSourceFile()), line: node.getStartLineNumber() };
}

function displayPath(file: SourceFile): string {
  const nearby = relative(".", file.getFilePath());
  return nearby.startsWith("..") ? file.getFilePath() : nearby;
}
