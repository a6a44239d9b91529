import { describeAwaited } from "../describe.js";
import type { History, Row } from "./history.js";
import type { State, TaskRow } from "./protocol.js";

const UTILISATION_PARTS = 120;
const LANGUAGES = { c: "C", fortran: "Fortran", typescript: "TypeScript", unknown: "unknown" } as const;

export function stateOf(history: History, firstLine: number): Omit<State, "mode" | "stuck"> {
  return {
    span: { ...history.span },
    events: history.events,
    dropped: history.dropped,
    hosts: [...history.hosts.values()],
    tasks: history.rows.map(taskRow),
    groups: [...history.groups.values()],
    output: history.output.since(firstLine),
    utilisation: utilisationOf(history),
  };
}

function taskRow({ track, depth }: Row): TaskRow {
  const { tid, name, host, awaited } = track;
  const { doing } = track.activity;
  const state = track.ended < Infinity ? "ended" : doing === "unknown" ? "running" : doing;
  const waitsFor = state === "waiting" && awaited ? `for ${describeAwaited(awaited)}` : undefined;
  return { tid, name, host, depth, language: LANGUAGES[track.language], state, waitsFor };
}

function utilisationOf({ span, rows }: History): State["utilisation"] {
  const step = (span.to - span.from) / UTILISATION_PARTS;
  if (step <= 0) return { computing: [], waiting: [] };
  const computing = new Array<number>(UTILISATION_PARTS).fill(0);
  const waiting = [...computing];
  for (const { track } of rows) {
    const { computed, waited } = track.activity.totals(span.from, span.to, UTILISATION_PARTS);
    for (let part = 0; part < UTILISATION_PARTS; part++) {
      computing[part] += computed[part + 1] - computed[part];
      waiting[part] += waited[part + 1] - waited[part];
    }
  }
  // Rounded down, or errors in the last place would push the chart's axis a step higher.
  const mean = (time: number): number => Math.floor((time / step) * 1000 + 1e-3) / 1000;
  return { computing: computing.map(mean), waiting: waiting.map(mean) };
}
