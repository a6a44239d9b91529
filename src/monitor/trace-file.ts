// Trace files: Chrome's trace-event JSON, with one event to a line. Each of our events is one whose `cat` is
// its kind and whose `args` are its other fields; those without such a `cat` are only there for viewers.

import { createReadStream, statSync } from "node:fs";
import type { FileHandle } from "node:fs/promises";
import { createInterface } from "node:readline";
import { readTextFile } from "../text-file.js";
import { describeAwaited, describeTask, describeTid } from "./describe.js";
import { hostOf } from "../task/index.js";
import type { Feed, MachineEvent } from "./events.js";

const FORMAT = { format: "pvm-ts trace", version: 1 };
const HEAD = `{"otherData":${JSON.stringify(FORMAT)},"displayTimeUnit":"ns","traceEvents":[`;
const TAIL = "]}";
/** A flow arrow needs a slice at each end. */
const INSTANT_MICROSECONDS = 0.001;
const EVENTS_PER_SLICE = 8192;
const LARGEST_REFORMATTED_BYTES = 400 << 20;

const TRANSFER = { peer: "number", id: "number", tag: "number", context: "number", bytes: "number" };
const FIELDS: Record<MachineEvent["kind"], Record<string, string>> = {
  hostAdded: { host: "number", name: "string", arch: "string", speed: "number" },
  hostRemoved: { host: "number" },
  taskStarted: { parent: "number", host: "number", name: "string" },
  taskEnrolled: { pid: "number", language: "string", stock: "boolean" },
  taskEnded: { status: "number" },
  waitBegan: { awaited: "object" },
  waitEnded: {},
  sent: TRANSFER,
  received: TRANSFER,
  groupChanged: { name: "string", members: "object" },
  output: { text: "string" },
  dropped: { count: "number" },
};

/** Writes the whole feed, and returns how many events the machine dropped. */
export async function writeTrace(file: FileHandle, feed: Feed): Promise<number> {
  const slices = new Slices();
  let dropped = 0;
  let separator = "\n";
  const write = async (lines: string[]): Promise<void> => {
    if (lines.length === 0) return;
    await file.writeFile(separator + lines.join(",\n"));
    separator = ",\n";
  };
  await file.writeFile(HEAD);
  for await (const events of feed) {
    for (const event of events) if (event.kind === "dropped") dropped += event.count;
    await write(events.flatMap((event) => slices.linesFor(event)));
  }
  await write(slices.closeAll());
  await file.writeFile(`\n${TAIL}\n`);
  return dropped;
}

/** Draws each task's life as a slice, with its waits inside. */
class Slices {
  private readonly living = new Set<number>();
  private readonly waiting = new Set<number>();
  private end = 0;

  linesFor(event: MachineEvent): string[] {
    const { kind, time, tid = 0, ...args } = event as MachineEvent & { tid?: number };
    const place = placeOf(tid || ("host" in event ? event.host : 0), time);
    const own = (phase: string, name: string, more = ""): string =>
      `{"ph":"${phase}","name":${JSON.stringify(name)},"cat":"${kind}",${place}${more},"args":${JSON.stringify(args)}}`;
    const label = (what: string, name: string): string =>
      `{"ph":"M","name":"${what}",${place},"args":${JSON.stringify({ name })}}`;
    const endWait = (): string[] => (this.waiting.delete(tid) ? [`{"ph":"E",${place}}`] : []);
    this.end = Math.max(this.end, time);
    switch (event.kind) {
      case "hostAdded":
        return [label("process_name", event.name), own("i", "host added")];
      case "taskStarted":
        this.living.add(tid);
        return [label("thread_name", describeTask(tid, event.name)), own("B", event.name)];
      case "taskEnded":
        this.living.delete(tid);
        return [...endWait(), own("E", "")].map(withoutName);
      case "waitBegan": {
        const earlier = endWait();
        this.waiting.add(tid);
        return [...earlier, own("B", `waits for ${describeAwaited(event.awaited)}`)];
      }
      case "waitEnded":
        return this.waiting.delete(tid) ? [withoutName(own("E", ""))] : [];
      case "sent":
      case "received": {
        const [verb, flow] =
          kind === "sent" ? ["send to", `"ph":"s"`] : ["receive from", `"ph":"f","bp":"e"`];
        const slice = own("X", `${verb} ${describeTid(event.peer)}`, `,"dur":${INSTANT_MICROSECONDS}`);
        const arrow = `{${flow},"name":"tag ${event.tag}","cat":"message","id":${event.id},${place}}`;
        return event.id ? [slice, arrow] : [slice];
      }
      case "dropped":
        return [...endWait(), own("i", `${event.count} events dropped`)];
      default:
        return [own("i", kind)];
    }
  }

  closeAll(): string[] {
    return [...this.waiting, ...this.living].map((tid) => `{"ph":"E",${placeOf(tid, this.end)}}`);
  }
}

function placeOf(tid: number, time: number): string {
  return `"pid":${hostOf(tid)},"tid":${tid},"ts":${time}`;
}

/** A viewer matches a named end only with a beginning of that name. */
function withoutName(line: string): string {
  return line.replace(`"name":"",`, "");
}

/** The events of a file that `writeTrace` wrote. One that was cut short gives those that it has. */
export async function* readTrace(path: string): Feed {
  let events: MachineEvent[] = [];
  for await (const entry of readEntries(path)) {
    const event = eventOf(entry, path);
    if (!event || events.push(event) < EVENTS_PER_SLICE) continue;
    yield events;
    events = [];
  }
  if (events.length > 0) yield events;
}

async function* readEntries(path: string): AsyncGenerator<unknown> {
  const { size } = statSync(path);
  const input = createReadStream(path);
  try {
    let number = 0;
    let brokenLine = 0;
    for await (const line of createInterface({ input, crlfDelay: Infinity })) {
      if (++number === 1 && line !== HEAD) break;
      if (number === 1 || line === TAIL || line.trim() === "") continue;
      if (brokenLine) throw new Error(`${path}:${brokenLine}: this line is not a trace event`);
      const entry = parse(line.replace(/,\s*$/, ""));
      if (entry === undefined) brokenLine = number;
      else yield entry;
    }
    if (number > 1) return;
  } finally {
    input.destroy();
  }
  // An editor or another tool may have laid the file out afresh.
  const whole = size > LARGEST_REFORMATTED_BYTES ? undefined : parse(readTextFile(path));
  const { otherData, traceEvents } = (whole ?? {}) as { otherData?: typeof FORMAT; traceEvents?: unknown };
  if (otherData?.format !== FORMAT.format || !Array.isArray(traceEvents))
    throw new Error(`${path} is not a trace from \`pvm-ts run --trace\``);
  if (otherData.version !== FORMAT.version)
    throw new Error(`${path} has trace format ${otherData.version}, and this pvm-ts reads ${FORMAT.version}`);
  yield* traceEvents;
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function eventOf(entry: unknown, path: string): MachineEvent | undefined {
  const {
    cat = "",
    ts,
    tid,
    args,
  } = (entry ?? {}) as { cat?: string; ts?: unknown; tid?: unknown; args?: Record<string, unknown> };
  if (!Object.hasOwn(FIELDS, cat)) return undefined;
  const fields = FIELDS[cat as MachineEvent["kind"]];
  let sound = typeof ts === "number" && typeof tid === "number";
  for (const name in fields) sound &&= typeof args?.[name] === fields[name] && args?.[name] !== null;
  if (!sound) throw new Error(`${path} has a damaged "${cat}" event: ${JSON.stringify(entry).slice(0, 200)}`);
  const ofTask = !cat.startsWith("host") && cat !== "groupChanged";
  return { ...args, kind: cat, time: ts, ...(ofTask && { tid }) } as MachineEvent;
}
