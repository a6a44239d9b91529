// The header and the notices under it.

import type { State } from "../server/protocol.js";
import { find, setText } from "./dom.js";
import { counted, formatDuration } from "./format.js";

const MODES = { live: "Live", ended: "Ended", replay: "Replay", lost: "Disconnected" };

export function showMode(mode: keyof typeof MODES): void {
  document.body.dataset.mode = mode;
  setText(find("#mode"), MODES[mode]);
}

export function showStatus({ mode, hosts, tasks, events, dropped, span, stuck }: State): void {
  showMode(mode);
  const facts = [counted(hosts.length, "host"), counted(tasks.length, "task"), counted(events, "event")];
  const held = span.from > 0 ? `the last ${formatDuration(span.to - span.from)} of ` : "";
  setText(find("#summary"), [...facts, held + formatDuration(span.to)].join(" · "));

  find("#dropped").hidden = dropped === 0;
  setText(
    find("#dropped"),
    `${counted(dropped, "event")} came too fast to record and ${dropped === 1 ? "was" : "were"} dropped. ` +
      "The diagram is striped there, and the traffic is undercounted.",
  );
  find("#stuck").hidden = !stuck;
  setText(find("#stuck pre"), stuck ?? "");
}
