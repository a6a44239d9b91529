import {
  Node,
  SyntaxKind,
  type InterfaceDeclaration,
  type JSDocableNode,
  type SourceFile,
  type TypeElementTypes,
} from "ts-morph";
import { placeOf } from "./load.js";
import type { Field, Problem, RecordType } from "./model.js";
import { interfaceOf, markerOf, readFieldType, readInteger, Refusal } from "./read-types.js";
import { scalars } from "./scalars.js";

/** Reads every interface that a file declares or exports, and those that they use. */
export function readRecords(file: SourceFile): { records: RecordType[]; problems: Problem[] } {
  const reader = new RecordReader();
  const exported = [...file.getExportedDeclarations().values()].flat().filter(Node.isInterfaceDeclaration);
  for (const declaration of [...file.getDescendantsOfKind(SyntaxKind.InterfaceDeclaration), ...exported])
    if (interfaceOf(declaration.getType())) reader.read(declaration);
  for (const alias of file.getTypeAliases())
    if (Node.isTypeLiteral(alias.getTypeNode()) || Node.isIntersectionTypeNode(alias.getTypeNode()))
      reader.refuse(alias, `${alias.getName()} is a type alias; declare it as an interface`);
  if (reader.records.size === 0 && reader.problems.length === 0)
    reader.refuse(
      file,
      "there is no interface here; declare one, as in: interface Work extends Message<1> { n: Int }",
    );
  return { records: [...reader.records.values()], problems: reader.problems };
}

class RecordReader {
  readonly records = new Map<InterfaceDeclaration, RecordType>();
  readonly problems: Problem[] = [];
  private readonly open = new Set<InterfaceDeclaration>();

  read(declaration: InterfaceDeclaration): RecordType {
    const known = this.records.get(declaration);
    if (known) return known;
    const name = declaration.getName();
    if (this.open.has(declaration))
      throw new Refusal(`makes ${name} hold itself; send the items as a CountedArray, linked by index`);
    if (declaration.getSymbolOrThrow().getDeclarations().find(Node.isInterfaceDeclaration) !== declaration)
      this.refuse(declaration, `${name} is declared twice; merge the two, or rename one`);

    this.open.add(declaration);
    const fields: Field[] = [];
    let tag: number | undefined;
    if (declaration.getTypeParameters().length > 0)
      this.refuse(declaration, `${name} has type parameters; write an interface for each use`);
    else {
      tag = this.readBases(declaration, fields);
      for (const member of declaration.getMembers()) {
        const label = Node.hasName(member) ? `${name}.${member.getName()}` : `a member of ${name}`;
        this.attempt(member, label, () => this.readField(member, fields));
      }
    }
    this.open.delete(declaration);

    const record = { name, doc: docOf(declaration), place: placeOf(declaration), tag, fields };
    this.records.set(declaration, record);
    return record;
  }

  refuse(node: Node, text: string): void {
    this.problems.push({ place: placeOf(node), text });
  }

  /** Adds the inherited fields, which come first, and gives the tag. */
  private readBases(declaration: InterfaceDeclaration, fields: Field[]): number | undefined {
    let tag: number | undefined;
    for (const clause of declaration.getExtends())
      this.attempt(clause, declaration.getName(), () => {
        const type = clause.getType();
        const parent = interfaceOf(type);
        if (!parent && markerOf(type) !== "Message")
          throw new Refusal(
            `cannot extend ${clause.getText()}; extend Message<TAG>, imported from "pvm-ts/schema", or another interface`,
          );
        const base = parent
          ? this.read(parent)
          : { fields: [], tag: readInteger(type.getTypeArguments()[0], "tag", 0) };
        if (tag !== undefined && base.tag !== undefined && base.tag !== tag)
          throw new Refusal(
            `has two tags, ${tag} and ${base.tag}; move the shared fields to an interface with none`,
          );
        tag ??= base.tag;
        fields.push(...base.fields);
      });
    return tag;
  }

  private readField(member: TypeElementTypes, fields: Field[]): void {
    if (!Node.isPropertySignature(member)) throw new Refusal("is not a field; remove it");
    const name = member.getName().replace(/^["'](.*)["']$/, "$1");
    const common = { doc: "", place: placeOf(member), dimensions: [], implied: false };
    const int = { kind: "scalar", scalar: scalars.Int } as const;
    // An Int stands in for a refused field, so that the arrays that it counts are not refused as well.
    let field: Field = { ...common, name, item: int };
    try {
      if (member.hasQuestionToken())
        throw new Refusal(
          "is optional, but a message always has every field; remove the ?, or use CountedArray<ITEM, 1>",
        );
      const layout = readFieldType(member.getTypeNode()?.getType() ?? member.getType(), {
        earlier: fields,
        readRecord: (declaration) => this.readNested(declaration),
        implyCount: () => {
          const count = { ...common, name: `${name}_count`, item: int, implied: true };
          fields.push(count);
          return count;
        },
      });
      field = { ...field, ...layout, doc: docOf(member) };
    } finally {
      fields.push(field);
    }
  }

  private readNested(declaration: InterfaceDeclaration): RecordType {
    const record = this.read(declaration);
    if (record.fields.length > 0 || declaration.getMembers().length > 0) return record;
    throw new Refusal(`holds ${record.name}, which has no fields; remove it`);
  }

  private attempt(node: Node, subject: string, action: () => void): void {
    try {
      action();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.refuse(node, `${subject} ${error.message}`);
    }
  }
}

function docOf(node: JSDocableNode): string {
  return node.getJsDocs().at(-1)?.getInnerText().trim() ?? "";
}
