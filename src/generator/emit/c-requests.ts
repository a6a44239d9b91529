import { kindOf, required } from "../kinds/index.js";
import type { Api, Request, Routine } from "../model.js";
import type { Output } from "../outputs.js";
import { render } from "../render.js";
import { cSignature } from "./c-syntax.js";

/** The C bodies of the routines that only ask the daemon something. */
export function cRequests({ routines, requests, trace }: Api): Output[] {
  const events = new Set(trace.flatMap(({ constants }) => constants.map(({ name }) => name)));
  const stubs = routines
    .filter((routine) => routine.request)
    .map((routine) => {
      const request = requests.find(({ name }) => name === routine.request?.name);
      if (!request)
        throw new Error(`${routine.source}: the @request of ${routine.name} is not in requests.ts`);
      return stub(routine, request, events);
    });
  return [render("src/native/generated/requests.c", "requests.c", { stubs })];
}

const writers: Partial<Record<string, string>> = { number: "message_put_int", string: "message_put_string" };

function stub(routine: Routine, { name, tag, request, reply }: Request, events: Set<string>): object {
  const refuse = (problem: string): never => {
    throw new Error(`${routine.source}: ${routine.name} cannot be generated from ${name}: ${problem}`);
  };
  const forms = routine.parameters.map((parameter) => {
    if (parameter.direction !== "in") refuse(`${parameter.name} is an output`);
    return {
      name: parameter.name,
      ...required(kindOf(parameter).request, parameter, "a request")(parameter),
    };
  });
  const puts = request.fields.map((field) => ({
    write: writers[field.type.name] ?? refuse(`${field.name} is neither a number nor a string`),
    value:
      routine.request?.fixed.get(field.name) ??
      forms.find((form) => form.name === field.name)?.name ??
      refuse(`no parameter is called ${field.name}`),
  }));
  const answer = reply?.fields.map(({ type }) => type.name).join();
  if (answer && answer !== "number") refuse("the reply is more than one number");

  const event = `TEV_${routine.name.toUpperCase()}`;
  const fields = routine.traceIds.map((id, index) => `${forms[index].trace}(${id}, ${forms[index].name})`);
  const send = !reply ? "request_post(@, body)" : answer ? "request_int(@, body)" : "request(@, body, NULL)";
  return {
    cName: routine.cName,
    signature: cSignature(routine, { prefix: "PUBLIC " }),
    trace: events.has(event) && [event, ...fields].join(", "),
    invalid: forms.flatMap(({ invalid }) => invalid ?? []).join(" || "),
    puts,
    send: send.replace("@", tag),
  };
}
