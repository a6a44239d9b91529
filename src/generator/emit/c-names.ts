import { errorText } from "../../api/errors.js";
import { dataLabels } from "../../api/trace-labels.js";
import type { Api, Section } from "../model.js";
import type { Output } from "../outputs.js";
import { render } from "../render.js";

/** The tables through which C programs turn numbers into names. */
export function cNames({ errors, tags, trace }: Api): Output[] {
  const codes = errors.flatMap(({ constants }) => constants.map(({ value }) => Number(/\d+/.exec(value))));
  const errorTexts = Array.from({ length: Math.max(...codes) + 1 }, (_, index) => errorText(-index || 0));
  return [
    render("src/native/generated/names.c", "names.c", {
      errorTexts,
      tags: tags.flatMap(members).filter((name) => /^[TSD][MC]_/.test(name)),
      events: events(trace).map((name) => ({ name, text: name.slice("TEV_".length).toLowerCase() })),
      dataIds: dataLabels.map(([name, label]) => ({ name, label: JSON.stringify(label) })),
    }),
  ];
}

/** A section's names, without those that only mark its range. */
function members({ constants }: Section): string[] {
  return constants.map(({ name }) => name).filter((name) => !/_(FIRST|LAST|MAX)$/.test(name));
}

function events(sections: Section[]): string[] {
  return sections.filter(({ constants }) => constants[0].name === "TEV_FIRST").flatMap(members);
}
