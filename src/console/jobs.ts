// A job is a spawn whose output or trace comes back to the console.

import { closeSync, openSync, writeSync } from "node:fs";
import { StringDecoder } from "node:string_decoder";
import { TO_EOF, TO_SPAWN } from "../api/tags.js";
import { TEV_ENDTASK } from "../api/trace.js";
import { formatTid, type Message, type Sink, type Task } from "../task/index.js";
import { SddfWriter } from "./sddf.js";
import { TraceReader } from "./trace-reader.js";

const OUTPUT_TAG = 1;
const TRACE_TAG = 2;
/** A task that never ends its line cannot make the console hold all that it writes. */
const LONGEST_LINE = 1 << 20;

/** A file, or with no path the console's own output. */
export interface Redirection {
  path?: string;
  append?: boolean;
}

export interface JobPlan {
  output?: Redirection;
  trace?: Redirection;
}

type Print = (text: string) => void;

class Destination {
  private readonly file: number | undefined;

  constructor(
    { path, append }: Redirection,
    private readonly print: Print,
  ) {
    if (path) this.file = openSync(path, append ? "a" : "w");
  }

  get isFile(): boolean {
    return this.file !== undefined;
  }

  write(lines: readonly string[]): void {
    if (lines.length === 0) return;
    if (this.file === undefined) this.print(lines.join("\n"));
    else writeSync(this.file, `${lines.join("\n")}\n`);
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
  }
}

class Member {
  readonly decoder = new StringDecoder();
  unfinishedLine = "";
  spawned = false;
  outputEnded = false;
  traceEnded = false;
}

export class Job {
  readonly outputSink: Sink;
  readonly traceSink: Sink;
  /** The tasks that are still to be heard from, descendants included. */
  readonly members = new Map<number, Member>();
  private readonly output: Destination;
  private readonly trace: Destination | undefined;
  private readonly traceReader = new TraceReader();
  private readonly sddf = new SddfWriter();

  constructor(
    readonly number: number,
    private readonly task: Task,
    private readonly context: number,
    { output = {}, trace }: JobPlan,
    private readonly print: Print,
  ) {
    this.outputSink = { tid: task.tid, context, tag: OUTPUT_TAG };
    this.traceSink = { tid: task.tid, context, tag: TRACE_TAG };
    this.output = new Destination(output, print);
    this.trace = trace && new Destination(trace, print);
    if (this.trace?.isFile) this.trace.write(SddfWriter.header());
  }

  /** Passes on what the tasks and their descendants send, until they have all ended. */
  async follow(tids: readonly number[]): Promise<void> {
    tids.forEach((tid) => this.member(tid));
    if (tids.length > 0)
      for await (const message of this.task.messages({ context: this.context })) {
        try {
          if (message.tag === OUTPUT_TAG) this.takeOutput(message);
          else this.takeTrace(message);
        } catch (error) {
          this.print(`[${this.number}] ${(error as Error).message}`);
        }
        if (this.members.size === 0) break;
      }
    this.output.close();
    this.trace?.close();
  }

  private takeOutput(record: Message): void {
    const [tid, count] = record.unpack(Int32Array, 2);
    const member = this.member(tid);
    member.spawned ||= count === TO_SPAWN;
    member.outputEnded ||= count === TO_EOF;
    this.forgetIfEnded(tid);
    if (count < 0) return;

    const text =
      count > 0 ? member.decoder.write(Buffer.from(record.unpack(Uint8Array, count))) : member.decoder.end();
    const lines = (member.unfinishedLine + text).split("\n");
    const last = lines[lines.length - 1];
    const holdLast = count > 0 ? last.length < LONGEST_LINE : last === "";
    member.unfinishedLine = holdLast ? (lines.pop() ?? "") : "";
    if (count === TO_EOF) lines.push("EOF");
    this.output.write(lines.map((line) => `[${this.number}:${formatTid(tid)}] ${line}`));
  }

  private takeTrace(message: Message): void {
    const label = this.trace?.isFile ? "" : `[T${this.number}:${formatTid(message.from)}] `;
    for (const event of this.traceReader.eventsOf(message)) {
      if (event.id === TEV_ENDTASK) {
        const tid = Number(event.fields.find(({ name }) => name === "TID")?.values[0]);
        this.member(tid).traceEnded = true;
        this.forgetIfEnded(tid);
      }
      this.trace?.write(this.sddf.linesOf(event).map((line) => label + line));
    }
  }

  private member(tid: number): Member {
    const member = this.members.get(tid) ?? new Member();
    this.members.set(tid, member);
    return member;
  }

  /** Between hosts, word of the spawn can come after the end. */
  private forgetIfEnded(tid: number): void {
    const { spawned, outputEnded, traceEnded } = this.member(tid);
    if (spawned && outputEnded && (traceEnded || !this.trace)) this.members.delete(tid);
  }
}

export class Jobs {
  readonly running = new Set<Job>();
  private lastNumber = 0;

  constructor(
    private readonly task: Task,
    private readonly print: Print,
  ) {}

  async create(plan: JobPlan): Promise<Job> {
    const job = new Job(this.lastNumber + 1, this.task, await this.task.newContext(), plan, this.print);
    this.lastNumber++;
    return job;
  }

  /** Follows a job in the background. */
  start(job: Job, tids: readonly number[]): void {
    this.running.add(job);
    job.follow(tids).then(
      () => {
        this.running.delete(job);
        if (tids.length > 0 && job.members.size === 0) this.print(`[${job.number}] finished`);
      },
      () => {}, // The console reports the loss of its daemon once, for all jobs.
    );
  }
}
