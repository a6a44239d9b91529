import { readFileSync } from "node:fs";

/** Reads a file that a person saved, whatever editor they used. */
export function readTextFile(path: string): string {
  return decodeText(readFileSync(path));
}

/** Decodes UTF-8, UTF-16 or Latin-1, without a byte-order mark and with `\n` ending each line. */
export function decodeText(bytes: Uint8Array): string {
  return decode(bytes).replace(/\r\n?/g, "\n");
}

function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  // With no mark, UTF-16 shows in the zero half of an ASCII first character.
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0))
    return new TextDecoder("utf-16le").decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0))
    return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return Buffer.from(bytes).toString("latin1");
  }
}
