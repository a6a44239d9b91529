import { openSync, rmSync, writeSync } from "node:fs";
import { daemonOf, formatTid } from "../wire/tid.js";

/** The daemon's own lines have this much room of their own, so that a flood of output cannot hide them. */
const OWN_LINES_BYTES = 1 << 20;

/** The file pvml.UID. It has a bounded size, and a full disk costs only the lines. */
export class Log {
  private fd: number | undefined;
  private readonly room: { output: number; own: number };

  constructor(
    readonly path: string,
    private readonly host: number,
    private readonly maxBytes: number,
  ) {
    this.room = { output: maxBytes, own: Math.min(maxBytes, OWN_LINES_BYTES) };
  }

  /** Starts a new file. It is never one that existed before, which another user might have planted. */
  open(): void {
    rmSync(this.path, { force: true });
    this.fd = openSync(this.path, "wx", 0o600);
  }

  line(text: string): void {
    // Text from tasks may not forge a line, or drive the terminal of whoever reads the log.
    const plain = text.replace(/\p{Cc}/gu, (control) => JSON.stringify(control).slice(1, -1));
    this.append(
      "own",
      Buffer.from(`[${formatTid(daemonOf(this.host))}] ${new Date().toISOString()} ${plain}\n`),
    );
  }

  output(lines: Buffer): void {
    this.append("output", lines);
  }

  private append(kind: "output" | "own", bytes: Buffer): void {
    const room = this.room[kind];
    if (room < 0) return;
    this.room[kind] -= bytes.length;
    this.write(bytes.subarray(0, room));
    if (bytes.length <= room) return;
    const what = kind === "own" ? "of the daemon's messages" : "task output";
    this.write(Buffer.from(`\n*** no more ${what} will be logged: PVMDLOGMAX is ${this.maxBytes} bytes\n`));
  }

  private write(bytes: Buffer): void {
    try {
      if (this.fd !== undefined) writeSync(this.fd, bytes);
    } catch {
      // There is nowhere left to report it.
    }
  }
}
