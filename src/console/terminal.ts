import { readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { clearLine, createInterface, cursorTo, type Interface } from "node:readline";

const PROMPT = "pvm> ";
const HISTORY_LINES = 500;

type Completer = (line: string) => Promise<[candidates: string[], word: string]>;

/** The console's input and output: a line editor on a terminal, and a plain dialogue anywhere else. */
export class Terminal {
  private readonly interactive = process.stdin.isTTY === true && process.stdout.isTTY;
  private readonly editor: Interface;
  private readonly lines: AsyncIterator<string>;
  private prompting = false;
  private closed = false;

  constructor(complete: Completer) {
    this.editor = this.interactive
      ? lineEditor(complete)
      : createInterface({ input: process.stdin, crlfDelay: Infinity });
    this.lines = this.editor[Symbol.asyncIterator]();
    this.editor.once("close", () => (this.closed = true));
    // A reader such as `head` may leave early; the commands still have to run.
    process.stdout.on("error", () => {});
  }

  /** Gives undefined at the end of the input. */
  async readLine(): Promise<string | undefined> {
    if (this.interactive && !this.closed) this.editor.prompt();
    else process.stdout.write(PROMPT);
    this.prompting = true;
    const { value: line } = (await this.lines.next()) as { value?: string };
    this.prompting = false;
    // Scripts that count the lines of a piped session expect the commands among them.
    if (!process.stdin.isTTY || line === undefined) process.stdout.write(`${line ?? ""}\n`);
    return line;
  }

  /** Prints above a line that is being typed. */
  print(text: string): void {
    const editing = this.interactive && this.prompting && !this.closed;
    if (editing) {
      cursorTo(process.stdout, 0);
      clearLine(process.stdout, 0);
    }
    process.stdout.write(`${text}\n`);
    if (editing) this.editor.prompt(true);
  }

  close(): void {
    this.editor.close();
    process.stdin.destroy();
  }
}

function lineEditor(complete: Completer): Interface {
  const historyFile = join(homedir(), ".pvm_history");
  const editor = createInterface({
    input: process.stdin,
    output: process.stdout,
    prompt: PROMPT,
    history: readHistory(historyFile),
    historySize: HISTORY_LINES,
    removeHistoryDuplicates: true,
    completer: (line: string, done: (error: null, result: [string[], string]) => void) => {
      void complete(line)
        .catch((): [string[], string] => [[], line])
        .then((result) => done(null, result));
    },
  });
  editor.on("history", (history) => writeHistory(historyFile, history));
  // Ctrl-C drops the line, as in a shell.
  editor.on("SIGINT", () => {
    for (const name of ["e", "u"]) editor.write(null, { ctrl: true, name });
  });
  return editor;
}

/** The file has the oldest line first, and readline the newest. */
function readHistory(path: string): string[] {
  try {
    return readFileSync(path, "utf8").split("\n").filter(Boolean).reverse();
  } catch {
    return [];
  }
}

function writeHistory(path: string, history: readonly string[]): void {
  try {
    writeFileSync(path, `${history.toReversed().join("\n")}\n`, { mode: 0o600 });
  } catch {
    // A read-only home costs only the history.
  }
}
