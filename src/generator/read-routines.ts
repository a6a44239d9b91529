import type { InterfaceDeclaration, MethodSignature, SourceFile } from "ts-morph";
import { kinds } from "./kinds/index.js";
import type { BufferUse, Parameter, Routine } from "./model.js";
import { Comment, mistake, parameterOf, sourceOf, termOf, type Meanings } from "./read-syntax.js";

/** Each interface is a topic, and each of its methods a routine. docs/generator.md lists the tags. */
export function readRoutines(file: SourceFile, meanings: Meanings): Routine[] {
  return file
    .getInterfaces()
    .flatMap((topic) => topic.getMethods().map((method) => readRoutine(topic, method, meanings)));
}

function readRoutine(topic: InterfaceDeclaration, method: MethodSignature, meanings: Meanings): Routine {
  const name = method.getName();
  const comment = new Comment(method);
  const topicComment = new Comment(topic);
  const fortranOnly = topicComment.words("fortranOnly") !== undefined;
  const parameters = readParameters(method, comment, meanings);
  const result = readResult(method, comment, meanings);
  const [header] = comment.words("header") ?? [fortranOnly ? "none" : "pvm3.h"];
  const fortranNames = (comment.words("fortran") ?? [`pvmf${name}`]).filter((word) => word !== "none");

  for (const { name, type, doc } of result ? [...parameters, result] : parameters) {
    const kind = kinds[type.name];
    if (!kind) throw mistake(method, `${name} has type ${type.name}; use one from src/api/kinds.ts`);
    if (!doc) throw mistake(method, `${name} is not described; add @param or @returns`);
    if (fortranNames.length > 0 && !kind.fortran)
      throw mistake(method, `Fortran cannot pass ${name}, a ${type.name}; add "@fortran none"`);
  }

  const named = (wanted: string): Parameter => {
    const parameter = parameters.find((candidate) => candidate.name === wanted);
    if (!parameter) throw mistake(method, `a tag names ${wanted}, which is not a parameter of ${name}`);
    return parameter;
  };
  const bufferUse = (words?: string[]): BufferUse | undefined =>
    words && { parameter: words.map(named).at(0)?.name };
  const [request, ...fixed] = comment.words("request") ?? [];

  return {
    name,
    doc: comment.text,
    topic: topicComment.text,
    source: sourceOf(method),
    parameters,
    result,
    errors: comment.words("throws") ?? [],
    constants: comment.all("constants").map((words) => words.join(" ")),
    cName: comment.words("c")?.[0] ?? `${fortranOnly ? "pvmf" : "pvm"}_${name}`,
    header: header === "none" ? undefined : header,
    fortranOnly,
    fortranNames,
    fortranParameters: comment.words("fortranOrder")?.map(named) ?? parameters,
    operation: comment.words("operation") !== undefined,
    sends: bufferUse(comment.words("sends")),
    frees: bufferUse(comment.words("frees")),
    request: request
      ? { name: request, fixed: new Map(fixed.map((pair) => pair.split("=") as [string, string])) }
      : undefined,
    traceIds: comment.words("trace") ?? [],
  };
}

function readParameters(method: MethodSignature, comment: Comment, meanings: Meanings): Parameter[] {
  const docs = new Map(comment.all("param").map(([name, ...words]) => [name, words.join(" ")]));
  return method.getParameters().map((parameter) => {
    const name = parameter.getName();
    if (parameter.isRestParameter())
      return parameterOf(name, { name: "Varargs", args: [] }, "What the format describes.", meanings);
    return parameterOf(name, termOf(parameter.getTypeNodeOrThrow()), docs.get(name) ?? "", meanings);
  });
}

function readResult(method: MethodSignature, comment: Comment, meanings: Meanings): Parameter | undefined {
  const type = termOf(method.getReturnTypeNodeOrThrow());
  if (type.name === "void") return undefined;
  const [name, ...words] = comment.words("returns") ?? ["info"];
  return parameterOf(name, type, words.join(" "), meanings);
}
