// Reading comments and types. Only syntax is used: starting the type checker would take seconds.
import { relative } from "node:path";
import { Node, type JSDocableNode, type PropertySignature, type SourceFile, type TypeNode } from "ts-morph";
import { packageRoot } from "../package-root.js";
import type { Direction, Parameter, Struct, TypeTerm } from "./model.js";

/** A doc comment's text, and the text after each of its tags. */
export class Comment {
  readonly text: string;
  private readonly tags: string[][];

  constructor(node: JSDocableNode) {
    const inner = node.getJsDocs().at(-1)?.getInnerText() ?? "";
    const [text, ...tags] = ` ${inner}`.replace(/\s+/g, " ").split(" @");
    this.text = text.trim();
    this.tags = tags.map((tag) => tag.trim().split(" "));
  }

  /** The words of every such tag. */
  all(name: string): string[][] {
    return this.tags.filter(([tag]) => tag === name).map(([, ...words]) => words);
  }

  words(name: string): string[] | undefined {
    return this.all(name).at(0);
  }
}

export function sourceOf(node: Node): string {
  return relative(packageRoot, node.getSourceFile().getFilePath());
}

export function mistake(node: Node, problem: string): Error {
  return new Error(`${sourceOf(node)}:${node.getStartLineNumber()}: ${problem}`);
}

export function termOf(node: TypeNode): TypeTerm {
  if (Node.isTypeReference(node))
    return { name: node.getTypeName().getText(), args: node.getTypeArguments().map(termOf) };
  if (Node.isArrayTypeNode(node)) return { name: "Array", args: [termOf(node.getElementTypeNode())] };
  return { name: node.getText().replaceAll('"', ""), args: [] };
}

/** The aliases of src/api/meanings.ts, by name. */
export type Meanings = Map<string, { type: TypeTerm; doc: string }>;

export function readMeanings(file: SourceFile): Meanings {
  return new Map(
    file
      .getTypeAliases()
      .map((alias) => [
        alias.getName(),
        { type: termOf(alias.getTypeNodeOrThrow()), doc: new Comment(alias).text },
      ]),
  );
}

const directions: Partial<Record<string, Direction>> = { Out: "out", InOut: "inout" };

/** Splits off the direction and follows an alias, whose comment stands in for a missing `doc`. */
export function parameterOf(name: string, written: TypeTerm, doc: string, meanings: Meanings): Parameter {
  const direction = directions[written.name];
  const type = direction ? written.args[0] : written;
  const meaning = meanings.get(type.name);
  const inherited = meaning ?? meanings.get(type.args[0]?.name);
  return {
    name,
    doc: doc || (inherited?.doc ?? ""),
    direction: direction ?? "in",
    type: meaning?.type ?? type,
  };
}

export function fieldOf(property: PropertySignature): Parameter {
  const type = termOf(property.getTypeNodeOrThrow());
  return { name: property.getName(), doc: new Comment(property).text, direction: "in", type };
}

export function readStructs(file: SourceFile): Struct[] {
  return file.getInterfaces().map((declaration) => ({
    name: declaration.getName(),
    doc: new Comment(declaration).text,
    fields: declaration.getProperties().map(fieldOf),
  }));
}
