import { kindOf } from "../kinds/index.js";
import { cComment, firstSentence, grouped } from "../layout.js";
import type { Api, Routine, Section, Struct } from "../model.js";
import type { Output } from "../outputs.js";
import { render } from "../render.js";
import { cParameters, cResult } from "./c-syntax.js";

export function cHeaders(api: Api): Output[] {
  const prototypesIn = (header: string): object[] =>
    grouped(
      api.routines.filter((routine) => routine.header === header),
      ({ topic }) => topic,
    ).map(({ key, items }) => ({ topic: key, routines: items.map(prototype) }));
  return [
    render("include/pvm3.h", "pvm3.h", {
      defines: defines([...api.constants, ...api.errors]),
      structs: api.structs.map(struct),
      topics: prototypesIn("pvm3.h"),
    }),
    render("include/pvmtev.h", "pvmtev.h", { defines: defines(api.trace), topics: prototypesIn("pvmtev.h") }),
    render("include/pvmproto.h", "pvmproto.h", { defines: defines(api.tags) }),
  ];
}

/** Lines of cells, with each column but the last padded to one width. */
function columns(rows: string[][]): string {
  const width = (column: number): number => Math.max(...rows.map((row) => row[column].length));
  return rows
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(width(column)))
        .join(" ")
        .trimEnd(),
    )
    .join("\n");
}

function remark(doc: string): string {
  return doc && `/* ${doc} */`;
}

function defines(sections: Section[]): string {
  return sections
    .map(({ title, constants }) => {
      const rows = constants.map(({ name, value, doc }) => [`#define ${name}`, value, remark(doc)]);
      return `${remark(title)}\n${columns(rows)}`;
    })
    .join("\n\n");
}

function struct({ name, doc, fields }: Struct): object {
  const rows = fields.map((field) => [`    ${kindOf(field).c(field, field.name)};`, remark(field.doc)]);
  return { name: name.toLowerCase(), doc, fields: columns(rows) };
}

/** Parameters are named only in the comment: a program's macros could rewrite names in the prototype. */
function prototype(routine: Routine): object {
  const { cName, parameters, doc } = routine;
  const { before, after } = cResult(routine);
  const portable = (list: string): string => ` __ProtoGlarp__(${list})`;
  const list = portable(`(${cParameters(routine, false).join(", ")})`);
  return {
    comment: cComment(
      `(${parameters.map(({ name }) => name).join(", ")}) ${firstSentence(doc)}`.replace("() ", ""),
    ),
    declaration: `${before}${cName}${list}${after.replace(/\(.*\)$/, portable)};`,
    needs: parameters.map((parameter) => kindOf(parameter).cNeeds).find(Boolean),
  };
}
