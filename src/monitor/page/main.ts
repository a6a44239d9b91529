// The server holds the events. The page asks it for the state a few times a second, and for a new view
// whenever the diagram moves.

import type { State, View } from "../server/protocol.js";
import { Diagram } from "./diagram.js";
import { askToAddHost, askToHalt, askToReset, askToSpawn } from "./dialogs.js";
import { find } from "./dom.js";
import { showLists } from "./lists.js";
import { fetchState, fetchView } from "./requests.js";
import { showMode, showStatus } from "./status.js";
import { onThemeChange } from "./theme.js";
import { TrafficMatrix } from "./traffic.js";
import { Utilisation } from "./utilisation.js";
import { Viewport } from "./viewport.js";

const POLL_MS = 300;
const RETRY_MS = 2000;
/** The small charts wait for a pause in the user's gesture, which leaves the frames to the diagram. */
const SETTLE_MS = 100;

let state: State | undefined;
let view: View | undefined;
let fetching = false;
let stale = false;
let settling: number | undefined;

const viewport = new Viewport(refresh);
const diagram = new Diagram(viewport, refresh);
const utilisation = new Utilisation(viewport);
const traffic = new TrafficMatrix();

function refresh(): void {
  find("#fit").ariaPressed = String(viewport.motion === "whole");
  find("#follow").ariaPressed = String(viewport.motion === "follow");
  diagram.redraw();
  stale = true;
  if (state && !fetching) void fetchViews();
}

/** One request at a time, so that a fast gesture builds no queue. */
async function fetchViews(): Promise<void> {
  fetching = true;
  find("#diagram").ariaBusy = "true";
  try {
    while (stale) {
      stale = false;
      const { from, to, firstRow, rowCount } = viewport;
      view = await fetchView({ from, to, firstRow, rowCount, columns: diagram.columns });
      diagram.setView(view);
      clearTimeout(settling);
      settling = setTimeout(drawSmallCharts, SETTLE_MS);
    }
  } catch {
    showMode("lost");
  }
  fetching = false;
  find("#diagram").ariaBusy = "false";
}

function drawSmallCharts(): void {
  if (!state || !view) return;
  utilisation.show(state);
  traffic.show(view, state.tasks);
}

async function poll(): Promise<void> {
  if (document.hidden && state) return void setTimeout(poll, POLL_MS);
  const latest = await fetchState(state?.output.next ?? 0).catch(() => undefined);
  if (!latest) {
    showMode("lost");
    return void setTimeout(poll, RETRY_MS);
  }
  state = latest;
  showStatus(state);
  showLists(state);
  diagram.setTasks(state.tasks);
  viewport.setExtent(state.span, state.tasks.length);
  if (state.mode === "live") setTimeout(poll, POLL_MS);
}

find("#spawn").onclick = () => askToSpawn(state?.hosts ?? []);
find("#add-host").onclick = askToAddHost;
find("#reset").onclick = askToReset;
find("#halt").onclick = askToHalt;
find("#measure").onchange = drawSmallCharts;
onThemeChange(refresh);
void poll();
