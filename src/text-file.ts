import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";

/**
 * Reads a file that a person saved, without a byte-order mark and with `\n` ending each line.
 * A code page cannot be told from its bytes, which become U+FFFD. Give a `fallback` only where a wrong
 * guess does no harm.
 */
export function readTextFile(path: string, fallback?: "latin1"): string {
  return decodeText(readFileSync(path), fallback);
}

export function decodeText(bytes: Uint8Array, fallback?: "latin1"): string {
  const encoding = wideEncodingOf(bytes) ?? (fallback && !isUtf8(bytes) ? fallback : "utf-8");
  return new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, "\n");
}

/** With no mark, UTF-16 shows in the zero half of an ASCII first character. */
function wideEncodingOf([first, second]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return undefined;
}
