import { aligned, firstSentence, grouped } from "../layout.js";
import type { Api, Routine, Section } from "../model.js";
import type { Output } from "../outputs.js";
import { defaultProfile } from "../profiles.js";
import { render } from "../render.js";
import { cSignature } from "./c-syntax.js";
import { dummiesOf } from "./fortran-syntax.js";

/** A man page for each routine, and docs/reference.md with them all. */
export function manual(api: Api): Output[] {
  const entries = (escape: Escape): Entry[] => api.routines.map((routine) => entry(routine, api, escape));
  const pages = entries(roff).flatMap((page) => [
    render(`man/man3/${page.title}.3`, "routine.3", page),
    ...page.aliases.map((alias) => ({ path: `man/man3/${alias}.3`, text: `.so man3/${page.title}.3\n` })),
  ]);
  const reference = render("docs/reference.md", "reference.md", {
    topics: grouped(entries(markdown), ({ topic }) => topic).map(({ key, items }) => ({
      topic: key,
      routines: items,
    })),
    structs: api.structs.map((struct) => ({ ...struct, name: struct.name.toLowerCase() })),
    sections: [...api.constants, ...api.errors].map((section) => constantTable(section, markdown)),
  });
  return [...pages, reference];
}

type Escape = (text: string) => string;

const roff: Escape = (text) =>
  text
    .replaceAll("\\", "\\e")
    .replace(/(?<=^|\s)-/g, "\\-")
    .replace(/^[.']/gm, "\\&$&");
const markdown: Escape = (text) => text.replace(/[*|<]/g, "\\$&");

interface Entry extends Record<string, unknown> {
  title: string;
  topic: string;
  /** The page's other names. */
  aliases: string[];
}

function entry(routine: Routine, api: Api, escape: Escape): Entry {
  const { cName, fortranNames, fortranOnly, parameters, result } = routine;
  const [title, ...aliases] = fortranOnly ? fortranNames : [cName, ...fortranNames];
  const context = { profile: defaultProfile, structs: api.structs };
  const summary = firstSentence(routine.doc).slice(0, -1);
  const namesake = api.routines.find((other) => other !== routine && other.name === routine.name);
  return {
    title,
    aliases,
    topic: routine.topic,
    source: routine.source,
    anchor: title.toLowerCase(),
    summary: escape(summary[0].toLowerCase() + summary.slice(1)),
    doc: escape(routine.doc),
    header: routine.header,
    c: !fortranOnly && cSignature(routine, { suffix: ";", width: 72 }),
    fortran: fortranNames.map((name) =>
      aligned(
        `call ${name}(`,
        dummiesOf(routine, context).map((dummy) => dummy.name),
        ")",
        72,
      ),
    ),
    parameters: parameters.map(({ name, direction, doc }) => ({ name, direction, doc: escape(doc) })),
    result: result && { name: result.name, doc: escape(result.doc) },
    errors: routine.errors.map((name) => ({ name, doc: escape(constantDoc(api, name, routine)) })),
    constants: api.constants
      .filter((section) => routine.constants.includes(section.title))
      .map((section) => constantTable(section, escape)),
    seeAlso: namesake && (namesake.fortranOnly ? namesake.fortranNames[0] : namesake.cName),
  };
}

function constantDoc({ constants, errors }: Api, name: string, routine: Routine): string {
  const all = [...errors, ...constants].flatMap((section) => section.constants);
  const constant = all.find((candidate) => candidate.name === name);
  if (!constant)
    throw new Error(`${routine.source}: ${routine.name} throws ${name}, which is not an error code`);
  return constant.doc;
}

function constantTable({ title, constants }: Section, escape: Escape): object {
  return {
    title,
    rows: constants.map(({ name, value, doc, fortran }) => ({
      name,
      value: value.replace(/^\((.*)\)$/, "$1"),
      fortran: fortran.map((parameter) => parameter.name).join(", "),
      doc: escape(doc),
    })),
  };
}
