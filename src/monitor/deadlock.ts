// Says what every task is waiting for, and whether any of them can ever go on.

import type { Awaited, Pending, QueuedMessage, Survey, SurveyedTask } from "../api/observation.js";
import type { Observer } from "../task/observe/observer.js";
import { describeAwaited, describeTask } from "./describe.js";

const ANY = -1;
/** A task that has not answered by then is taken to be computing. */
const PATIENCE_MS = 1000;
const MOST_NEAR_MATCHES = 5;
const MOST_NAMED_MEMBERS = 8;

const PENDING_TEXTS: Record<Exclude<Pending, "nothing">, string> = {
  timer: "has a timer running",
  send: "has a message on its way",
  work: "has other work pending",
  thread: "has another thread at work",
  child: "has a child process running",
};

export interface Diagnosis {
  readonly deadlocked: boolean;
  readonly report: string;
  readonly tasks: readonly SurveyedTask[];
}

/**
 * Deadlock is certain when two surveys find the same tasks in the same waits, having done nothing between
 * them: the second follows every message that was sent before the first.
 * @param asker A task to leave out, such as the console.
 */
export async function diagnose(observer: Observer, asker?: number): Promise<Diagnosis> {
  const take = async (confirming: boolean): Promise<Survey> => {
    const { tasks, groups } = await observer.survey(PATIENCE_MS, confirming);
    return { tasks: tasks.filter(({ tid }) => tid !== asker), groups };
  };
  const first = await take(false);
  const survey = allStuck(first) ? await take(true) : first;
  const deadlocked = allStuck(survey) && JSON.stringify(first) === JSON.stringify(survey);
  return { deadlocked, report: writeReport(survey, deadlocked), tasks: survey.tasks };
}

function allStuck(survey: Survey): boolean {
  const isStuck = ({ state }: SurveyedTask): boolean =>
    state?.pending === "nothing" &&
    state.waits.length > 0 &&
    state.waits.every(({ awaited, timed }) => !timed && !willGiveUp(awaited, survey));
  return survey.tasks.length > 0 && survey.tasks.every(isStuck);
}

/** A collective call in C stops waiting for a task that is no longer in the group. */
function willGiveUp(awaited: Awaited, survey: Survey): boolean {
  return awaited.what === "collective" && !membersOf(awaited.group, survey).includes(awaited.from);
}

function membersOf(group: string, { groups }: Survey): readonly number[] {
  return groups.find(({ name }) => name === group)?.members ?? [];
}

function writeReport(survey: Survey, deadlocked: boolean): string {
  if (survey.tasks.length === 0) return "There are no other tasks.";
  const tasks = new Map(survey.tasks.map((task) => [task.tid, task]));
  const nameOf = (tid: number): string => describeTask(tid, tasks.get(tid)?.name);
  const explain = (awaited: Awaited, task: SurveyedTask): string[] => {
    if (awaited.what === "barrier" || awaited.what === "freeze")
      return explainMeeting(awaited, membersOf(awaited.group, survey), tasks, nameOf);
    if (awaited.what !== "message" && awaited.what !== "collective") return [];
    const gone =
      awaited.from > 0 && !tasks.has(awaited.from) ? [`${nameOf(awaited.from)} is not running`] : [];
    return [...gone, ...listNearMatches(awaited, task, nameOf)];
  };
  const lines = survey.tasks.flatMap((task) => {
    const { state, stock } = task;
    const name = nameOf(task.tid);
    if (stock) return [`  ${name} is linked with stock PVM, which does not say what it waits for`];
    if (!state?.waits.length) return [`  ${name} is computing`];
    const waits = state.waits.flatMap(({ awaited, timed }) => [
      `  ${name} waits for ${describeAwaited(awaited, nameOf)}${timed ? ", with a timeout" : ""}`,
      ...explain(awaited, task).map((line) => `      ${line}`),
    ]);
    return state.pending === "nothing" ? waits : [...waits, `      it ${PENDING_TEXTS[state.pending]}`];
  });
  const verdict = deadlocked
    ? "Deadlock: every task is waiting, and no message is on its way."
    : "Not every task is stuck.";
  return [verdict, ...lines].join("\n");
}

function explainMeeting(
  { what, group, count }: Extract<Awaited, { count: number }>,
  members: readonly number[],
  tasks: ReadonlyMap<number, SurveyedTask>,
  nameOf: (tid: number) => string,
): string[] {
  const hasCome = (tid: number): boolean =>
    tasks
      .get(tid)
      ?.state?.waits.some(
        ({ awaited }) => awaited.what === what && "group" in awaited && awaited.group === group,
      ) ?? false;
  const absent = members.filter((tid) => !hasCome(tid));
  const more = absent.length > MOST_NAMED_MEMBERS ? ` and ${absent.length - MOST_NAMED_MEMBERS} more` : "";
  const missing =
    absent.length > 0
      ? `; missing: ${absent.slice(0, MOST_NAMED_MEMBERS).map(nameOf).join(", ")}${more}`
      : "";
  const wanted = count === ANY ? members.length : count;
  const short = wanted > members.length ? `; the group has only ${members.length} members` : "";
  return [`${members.length - absent.length} of ${wanted} have arrived${missing}${short}`];
}

/** Unreceived messages that differ from what is awaited in one of sender, tag and context come first. */
function listNearMatches(
  awaited: Extract<Awaited, { tag: number }>,
  { state }: SurveyedTask,
  nameOf: (tid: number) => string,
): string[] {
  const differences = ({ from, tag, context }: QueuedMessage): string[] => [
    ...(awaited.from !== ANY && from !== awaited.from ? ["sender"] : []),
    ...(awaited.tag !== ANY && tag !== awaited.tag ? ["tag"] : []),
    ...(awaited.what === "message" && awaited.context !== ANY && context !== awaited.context
      ? ["context"]
      : []),
  ];
  const counts = new Map<string, number>();
  const queued = (state?.queued ?? []).filter(({ tag }) => tag >= 0);
  for (const message of queued.sort((a, b) => differences(a).length - differences(b).length)) {
    const { from, tag, context, bytes } = message;
    const wrong = differences(message);
    const sender = from < 0 ? "a daemon" : nameOf(from);
    const place = wrong.includes("context") ? ` in context ${context}` : "";
    const why = wrong.length === 1 ? `: only the ${wrong[0]} differs` : "";
    const text = `from ${sender} with tag ${tag}${place}, ${bytes} bytes${why}`;
    counts.set(text, (counts.get(text) ?? 0) + 1);
  }
  const shown = [...counts].slice(0, MOST_NEAR_MATCHES);
  const unlisted = (state?.queuedCount ?? 0) - (state?.queued.length ?? 0);
  const rest = unlisted + queued.length - shown.reduce((sum, [, count]) => sum + count, 0);
  return [
    ...shown.map(([text, count]) => `unreceived: ${count === 1 ? "a message" : `${count} messages`} ${text}`),
    ...(rest > 0 ? [`unreceived: ${rest} more`] : []),
  ];
}
