import { readFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../package-root.js";
import { PvmError, type Task } from "../../task/index.js";
import { actions } from "./actions.js";
import { integerIn, numberIn, type Fields } from "./fields.js";
import type { History } from "./history.js";
import { Refusal, serve, type Reply, type Site } from "./http.js";
import { MAX_COLUMNS, MAX_ROWS, type State, type ViewRequest } from "./protocol.js";
import { stateOf } from "./state.js";
import { viewOf } from "./view.js";

const PAGE_FILES = [
  ["", "index.html", "text/html"],
  ["main.js", "main.js", "text/javascript"],
  ["style.css", "style.css", "text/css"],
  ["icon.svg", "icon.svg", "image/svg+xml"],
];

/** What a page shows: a running machine or a recording. */
export interface Subject {
  readonly history: History;
  /** Carries out the actions, while there is a machine. */
  readonly task?: Task;
  status(): Pick<State, "mode" | "stuck">;
}

/** Serves the page. With port 0, the system chooses one. */
export function serveSite(subject: Subject, port: number): Promise<Site> {
  const { history } = subject;
  const routes = new Map<string, (fields: Fields) => Reply | Promise<Reply>>();
  for (const [path, file, type] of PAGE_FILES) {
    const body = readFileSync(join(packageRoot, "dist/monitor/page", file));
    routes.set(`GET ${path}`, () => ({ type, body }));
  }
  routes.set("GET state", (fields) =>
    json({ ...subject.status(), ...stateOf(history, integerIn(fields, "firstLine", 0)) }),
  );
  routes.set("GET view", (fields) => json(viewOf(history, viewRequestIn(fields))));
  for (const [name, action] of Object.entries(actions))
    routes.set(`POST ${name}`, async (fields) => {
      if (!subject.task) throw new Refusal(409, "The machine is not running.");
      await action(subject.task, fields).catch((error) => {
        throw error instanceof PvmError ? new Refusal(409, error.message) : error;
      });
      return json({});
    });
  return serve(routes, port);
}

function json(value: object): Reply {
  return { type: "application/json", body: JSON.stringify(value) };
}

function viewRequestIn(fields: Fields): ViewRequest {
  const [from, to] = [numberIn(fields, "from"), numberIn(fields, "to")];
  if (to <= from) throw new Refusal(400, "to must be later than from");
  return {
    from,
    to,
    columns: integerIn(fields, "columns", 1, MAX_COLUMNS),
    firstRow: integerIn(fields, "firstRow", 0),
    rowCount: integerIn(fields, "rowCount", 0, MAX_ROWS),
  };
}
