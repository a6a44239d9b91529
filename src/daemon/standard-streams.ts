import { writeSync } from "node:fs";

const DESCRIPTORS = { stdout: 1, stderr: 2 };
const FULL_PIPE_WAIT_MS = 2;

/**
 * Writes all of the text before returning, so that none piles up in the daemon or is lost at its exit.
 * Whoever started the daemon may have closed the stream; that is no error.
 */
export function writeStandard(stream: keyof typeof DESCRIPTORS, text: Buffer | string): void {
  const bytes = typeof text === "string" ? Buffer.from(text) : text;
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(DESCRIPTORS[stream], bytes, written);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") return;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, FULL_PIPE_WAIT_MS);
    }
  }
}
