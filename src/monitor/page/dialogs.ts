// The actions. Each asks first, and stays open to show why it failed.

import { splitWords } from "../../console/words.js";
import type { HostRow, TaskRow } from "../server/protocol.js";
import { element, find } from "./dom.js";
import { taskLabel } from "./format.js";
import { act } from "./requests.js";

interface Question {
  title: string;
  explanation: string;
  verb: string;
  /** By label. A question without fields confirms something destructive. */
  fields?: Record<string, HTMLElement>;
  run(): Promise<void>;
}

function ask({ title, explanation, verb, fields, run }: Question): void {
  const dialog = find<HTMLDialogElement>("dialog");
  const submit = find<HTMLButtonElement>("dialog [type=submit]");
  const error = find("dialog .error");
  const labels = Object.entries(fields ?? {}).map(([label, field]) => element("label", "", label, field));
  find("dialog h2").textContent = title;
  find("dialog .muted").textContent = explanation;
  find("dialog .fields").replaceChildren(...labels);
  error.textContent = "";
  Object.assign(submit, { textContent: verb, className: fields ? "primary" : "danger", disabled: false });
  find("dialog [type=button]").onclick = () => dialog.close();

  const form = find("dialog form");
  const onSubmit = async (event: Event): Promise<void> => {
    event.preventDefault();
    submit.disabled = true;
    const failure = await Promise.resolve()
      .then(run)
      .catch((reason: Error) => reason.message);
    // Adding a host can take long enough for the user to have gone on to another question.
    if (form.onsubmit !== onSubmit) return;
    submit.disabled = false;
    if (failure) error.textContent = failure;
    else dialog.close();
  };
  form.onsubmit = onSubmit;
  dialog.showModal();
}

function input(properties: Record<string, string | boolean>): HTMLInputElement {
  return Object.assign(element("input", ""), { spellcheck: false }, properties);
}

export function askToSpawn(hosts: readonly HostRow[]): void {
  const file = input({ required: true });
  const args = input({});
  const count = input({ type: "number", min: "1", value: "1", required: true });
  const host = element(
    "select",
    "",
    new Option("any", ""),
    ...hosts.map(({ name }) => new Option(name, name)),
  );
  ask({
    title: "Spawn tasks",
    explanation: "Name a program on the spawn path, or give its full path.",
    verb: "Spawn",
    fields: { Program: file, Arguments: args, Copies: count, Host: host },
    run: () =>
      act("spawn", {
        file: file.value.trim(),
        args: splitWords(args.value),
        count: count.valueAsNumber,
        host: host.value,
      }),
  });
}

export function askToAddHost(): void {
  const name = input({ required: true, placeholder: "node1 lo=me" });
  ask({
    title: "Add a host",
    explanation: "Give its name, and any options, as in a hostfile.",
    verb: "Add",
    fields: { Host: name },
    run: () => act("add-host", { name: name.value.trim() }),
  });
}

export function askToDeleteHost({ name }: HostRow): void {
  const run = (): Promise<void> => act("delete-host", { name });
  ask({ title: `Delete ${name}?`, explanation: "Its daemon and its tasks will end.", verb: "Delete", run });
}

export function askToKill(task: TaskRow): void {
  const run = (): Promise<void> => act("kill", { tid: task.tid });
  ask({ title: `Kill ${taskLabel(task)}?`, explanation: "It will be sent SIGTERM.", verb: "Kill", run });
}

export function askToReset(): void {
  const explanation = "All tasks but consoles and services will end, and the mailbox will be cleared.";
  ask({ title: "Reset the machine?", explanation, verb: "Reset", run: () => act("reset", {}) });
}

export function askToHalt(): void {
  const explanation = "Every task and daemon will end.";
  ask({ title: "Halt the machine?", explanation, verb: "Halt", run: () => act("halt", {}) });
}
