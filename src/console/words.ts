import { encodingMistakeIn } from "../undecoded.js";

/** A command that cannot be carried out. Its message is what the console prints. */
export class CommandError extends Error {}

/** Splits a line at white space, up to a `#` that starts a word. Quotes and `\` protect characters. */
export function splitWords(line: string): string[] {
  const words: string[] = [];
  for (const [word] of line.matchAll(/(?:"[^"]*"?|'[^']*'?|\\.?|[^\s"'\\]+)+/gs)) {
    if (word.startsWith("#")) break;
    const mistake = encodingMistakeIn(word);
    if (mistake) throw new CommandError(mistake);
    words.push(word.replace(/"([^"]*)"|'([^']*)'|\\(.)|["']/gs, unquote));
  }
  return words;
}

function unquote(match: string, double?: string, single?: string, escaped?: string): string {
  const text = double ?? single ?? escaped;
  if (text === undefined) throw new CommandError(`unmatched ${match}`);
  return text;
}

/** Reads `40001`, `t40001` or `0x40001`. */
export function parseTid(word: string): number {
  const digits = /^(?:t|0x)?([0-9a-f]{1,8})$/i.exec(word)?.[1];
  if (digits === undefined) throw new CommandError(`${word} is not a tid`);
  return parseInt(digits, 16) | 0;
}

export function parseInteger(word: string): number {
  const value = /^-?\d+$|^0x[0-9a-f]+$/i.test(word) ? Number(word) : NaN;
  if ((value | 0) !== value) throw new CommandError(`${word} is not a whole number of 32 bits`);
  return value;
}

export function hex(value: number): string {
  return (value >>> 0).toString(16);
}
