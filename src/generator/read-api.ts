import { readdirSync } from "node:fs";
import { join } from "node:path";
import { Node, Project, type SourceFile, type TypeNode, type VariableStatement } from "ts-morph";
import { packageRoot } from "../package-root.js";
import type { Api, Body, Constant, Request, Section } from "./model.js";
import { readRoutines } from "./read-routines.js";
import { Comment, fieldOf, mistake, readMeanings, readStructs } from "./read-syntax.js";

export function readApi(directory = join(packageRoot, "src/api")): Api {
  const project = new Project({ skipLoadingLibFiles: true, skipFileDependencyResolution: true });
  const open = (name: string): SourceFile => project.addSourceFileAtPath(join(directory, name));
  const meanings = readMeanings(open("meanings.ts"));
  const requests = open("requests.ts");
  return {
    routines: readdirSync(join(directory, "routines"))
      .sort()
      .flatMap((name) => readRoutines(open(`routines/${name}`), meanings)),
    structs: readStructs(open("structs.ts")),
    constants: readSections(open("constants.ts")),
    errors: readSections(open("error-codes.ts")),
    tags: readSections(open("tags.ts")),
    trace: readSections(open("trace.ts")),
    records: readStructs(requests).filter(({ name }) => name !== "Requests"),
    requests: readRequests(requests),
  };
}

function readSections(file: SourceFile): Section[] {
  const sections: Section[] = [];
  for (const statement of file.getVariableStatements()) {
    const title = /^\/\/ Section: (.*)$/m.exec(statement.getFullText())?.[1];
    if (title) sections.push({ title, constants: [] });
    const section = sections.at(-1);
    if (!section) throw mistake(statement, 'put a "// Section: TITLE" comment above the first constant');
    section.constants.push(readConstant(statement));
  }
  return sections;
}

function readConstant(statement: VariableStatement): Constant {
  const [declaration] = statement.getDeclarations();
  const name = declaration.getName();
  const comment = new Comment(statement);
  const written = declaration.getInitializerOrThrow().getText();
  const fortran = (comment.words("fortran") ?? [name.toUpperCase()])
    .filter((word) => word !== "none")
    .map((word) => word.split("="))
    .map(([name, value = written]) => ({ name, value }));
  const value = written.replace(/^(\w+) \| 0$/, "((int)$1)").replace(/^-\d+$/, "($&)");
  return { name, doc: comment.text, value, fortran };
}

function readRequests(file: SourceFile): Request[] {
  return file
    .getInterfaceOrThrow("Requests")
    .getProperties()
    .map((property) => {
      const exchange = property.getTypeNodeOrThrow();
      if (!Node.isTypeReference(exchange)) throw mistake(property, "a request's type must be an Exchange");
      const [tag, request, reply] = exchange.getTypeArguments();
      return {
        name: property.getName(),
        doc: new Comment(property).text,
        tag: tag.getText().replace(/^.*\./, ""),
        request: readBody(request),
        reply: reply.getText() === "never" ? undefined : readBody(reply),
      };
    });
}

function readBody(node: TypeNode): Body {
  if (Node.isTypeLiteral(node)) return { fields: node.getProperties().map(fieldOf), orError: false };
  if (node.getText() === "Empty") return { fields: [], orError: false };
  if (Node.isTypeReference(node) && node.getTypeName().getText() === "OrError")
    return { ...readBody(node.getTypeArguments()[0]), orError: true };
  throw mistake(node, "a body must be Empty, { fields } or OrError<{ fields }>");
}
