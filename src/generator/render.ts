import { readFileSync } from "node:fs";
import { join } from "node:path";
import Handlebars from "handlebars";
import { packageRoot } from "../package-root.js";
import type { Output } from "./outputs.js";

const compiled = new Map<string, Handlebars.TemplateDelegate>();

/** Fills templates/NAME.hbs. The output is code, so nothing is escaped as HTML. */
export function render(path: string, name: string, view: object): Output {
  let template = compiled.get(name);
  if (!template) {
    const source = readFileSync(join(packageRoot, "templates", `${name}.hbs`), "utf8");
    template = Handlebars.compile(source, { noEscape: true });
    compiled.set(name, template);
  }
  return { path, text: template(view) };
}
