import * as trace from "../api/trace.js";

/** Numbers in pvmtev.h that are not calls which a mask can choose. */
const NOT_CALLS =
  /^TEV_(MARK_|DATA_|DID_|EVENT_|MASK_|(FIRST|MAX|NEWTASK|ENDTASK|SPNTASK|TIMING|PROFILING)$)/;

/** Event numbers by name, in alphabetical order. */
export const traceEvents: ReadonlyMap<string, number> = new Map(
  Object.entries(trace)
    .filter(([name]) => name.startsWith("TEV_") && !NOT_CALLS.test(name))
    .map(([name, event]) => [name.slice("TEV_".length).toLowerCase(), event] as const)
    .sort(([a], [b]) => (a < b ? -1 : 1)),
);

/** The calls that XPVM drew: those that communicate, wait, or start or end tasks. */
export const defaultTraceEvents =
  `addmhf barrier bcast delmhf exit joingroup kill lvgroup mcast mhf_invoke mytid nrecv
  parent precv probe psend recv recvf send sendsig siblings spawn trecv user_defined`.split(/\s+/);

/** Four events to a character, counted up from `@`. */
export function traceMask(names: ReadonlySet<string>): string {
  const mask = Buffer.alloc(trace.TEV_MASK_LENGTH - 1, "@");
  for (const [name, event] of traceEvents) if (names.has(name)) mask[event >> 2] |= 1 << (event & 3);
  return mask.toString();
}
