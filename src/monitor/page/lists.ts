// Hosts, the task tree, groups and output.

import { formatTid } from "../../wire/tid.js";
import {
  OUTPUT_LINES,
  type GroupRow,
  type HostRow,
  type OutputLine,
  type State,
  type TaskRow,
} from "../server/protocol.js";
import { askToDeleteHost, askToKill } from "./dialogs.js";
import { element, find, keyedList, setText } from "./dom.js";
import { counted, shortName, taskLabel } from "./format.js";

const DEEPEST_INDENT = 6;

function crossButton(label: string, onclick: () => void): HTMLElement {
  return Object.assign(element("button", "action", "×"), { title: label, ariaLabel: label, onclick });
}

function named(text: string, title = text): HTMLElement {
  return Object.assign(element("span", "name", text), { title });
}

const showHosts = keyedList<HostRow & { running: number }>(
  find("#hosts"),
  ({ tid, name }) => `${tid} ${name}`,
  (host) =>
    element(
      "li",
      "",
      named(host.name),
      element("span", "tid", host.arch),
      element("span", "last"),
      crossButton(`Delete ${host.name}`, () => askToDeleteHost(host)),
    ),
  (row, { running }) => setText(row.children[2], `${running} running`),
);

const showTasks = keyedList<TaskRow & { hostName: string }>(
  find("#tasks"),
  ({ tid, name, language, depth }) => `${tid} ${language} ${depth} ${name}`,
  (task) => {
    const row = element(
      "li",
      "",
      ...(task.depth > 0 ? [element("span", "branch")] : []),
      named(shortName(task), `${task.name} on ${task.hostName}`),
      element("span", "tid", formatTid(task.tid)),
      element("span", "last language", task.language === "unknown" ? "?" : task.language),
      element("span", "state"),
      crossButton(`Kill ${taskLabel(task)}`, () => askToKill(task)),
    );
    row.dataset.language = task.language;
    row.style.setProperty("--depth", String(Math.min(DEEPEST_INDENT, task.depth)));
    return row;
  },
  (row, { state, waitsFor = "" }) => {
    const label = row.querySelector<HTMLElement>(".state");
    if (!label || (row.dataset.state === state && label.title === waitsFor)) return;
    row.dataset.state = label.textContent = state;
    label.title = waitsFor;
  },
);

const showGroups = keyedList<GroupRow>(
  find("#groups"),
  ({ name, members }) => `${members} ${name}`,
  ({ name, members }) => {
    const tids = members.map(formatTid).join(" ");
    const list = Object.assign(element("span", "tid", tids), { title: tids });
    return element("li", "", named(name), list, element("span", "last", counted(members.length, "member")));
  },
);

const log = find("#output");
let atEnd = true;
log.onscroll = () => (atEnd = log.scrollHeight - log.scrollTop - log.clientHeight < 8);
new ResizeObserver(keepToEnd).observe(log);

function keepToEnd(): void {
  if (atEnd) log.scrollTop = log.scrollHeight;
}

function appendOutput(lines: readonly OutputLine[]): void {
  if (lines.length === 0) return;
  log.append(
    ...lines.map(({ tid, text }) => element("div", "", element("span", "tid", formatTid(tid)), text)),
  );
  for (let extra = log.childElementCount - OUTPUT_LINES; extra > 0; extra--) log.firstElementChild?.remove();
  keepToEnd();
}

export function showLists({ hosts, tasks, groups, output }: State): void {
  const running = tasks.filter(({ state }) => state !== "ended");
  const hostNames = new Map(hosts.map(({ tid, name }) => [tid, name]));
  showHosts(
    hosts.map((host) => ({ ...host, running: running.filter((task) => task.host === host.tid).length })),
  );
  showTasks(tasks.map((task) => ({ ...task, hostName: hostNames.get(task.host) ?? formatTid(task.host) })));
  showGroups(groups);
  appendOutput(output.lines);
}
