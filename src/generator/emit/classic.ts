import { kindOf, required } from "../kinds/index.js";
import type { FfiForm } from "../kinds/kind.js";
import { fill, stacked } from "../layout.js";
import type { Api, Parameter, Routine, Struct } from "../model.js";
import type { Output } from "../outputs.js";
import { render } from "../render.js";

/** pvm-ts/classic: every routine of the public headers, called through koffi. */
export function classic({ routines, structs }: Api): Output[] {
  const functions = routines.filter(({ header }) => header).map(binding);
  const code = functions.map(({ body }) => body).join("\n");
  return [
    render("src/classic/generated/structs.ts", "classic-structs.ts", { structs: structs.map(struct) }),
    render("src/classic/generated/routines.ts", "classic-routines.ts", {
      types: structs.map(({ name }) => name).join(", "),
      readers: structs
        .map(({ name }) => `read${name}s`)
        .filter((reader) => code.includes(reader))
        .join(", "),
      functions,
    }),
  ];
}

function formOf(parameter: Parameter): FfiForm {
  return required(kindOf(parameter).ffi, parameter, "TypeScript")(parameter);
}

function typescriptSignature({ cName, parameters, result }: Routine, prefix = "", suffix = ""): string {
  const list = parameters.map((parameter) => {
    const { koffi, typescript } = formOf(parameter);
    return `${koffi === "..." ? "..." : ""}${parameter.name}: ${typescript}`;
  });
  return stacked(`${prefix}${cName}(`, list, `): ${result ? formOf(result).typescript : "void"}${suffix}`);
}

function binding(routine: Routine): { body: string } & Record<string, unknown> {
  const { cName, parameters, result, frees } = routine;
  const forms = parameters.map((parameter) => ({ name: parameter.name, ...formOf(parameter) }));
  const resultForm = result && formOf(result);
  const args = forms.map(({ name, argument }) => argument ?? name);
  const after = forms.flatMap((form) => form.after ?? []);
  const invoke = (head: string): string => stacked(`  ${head}c.${cName}(`, args, ");");

  const body = forms.flatMap(({ before }) => (before ? `  ${before}` : []));
  if (frees) body.push(`  ffi.release(${frees.parameter ?? ""});`);
  if (!resultForm) body.push(invoke(""), ...after.map((line) => `  ${line}`));
  else if (resultForm.result) body.push(invoke("const value = "), `  return ${resultForm.result("value")};`);
  else if (after.length === 0) body.push(invoke("return "));
  else
    body.push(
      invoke("const status = "),
      "  if (status < 0) return status;",
      ...after.map((line) => `  ${line}`),
      "  return status;",
    );

  const paragraphs = [
    routine.doc,
    ...parameters.map(({ name, doc }) => `@param ${name} ${doc}`),
    ...(result ? [`@returns ${result.doc}`] : []),
  ];
  return {
    cName,
    operation: routine.operation,
    prototype: `${resultForm?.koffi ?? "void"} ${cName}(${forms.map(({ koffi }) => koffi).join(", ")})`,
    comment: paragraphs.map((text) => fill(text.split(" "), " * ", " * ")).join("\n"),
    signature: typescriptSignature(routine, "export function ", " {"),
    body: body.join("\n"),
  };
}

function struct({ name, doc, fields }: Struct): object {
  const members = fields.map((field) => ({
    name: field.name,
    doc: field.doc,
    ...formOf(field),
    ...kindOf(field).ffiField?.(field),
  }));
  return { name, doc, members, decoded: members.filter(({ read }) => read) };
}
