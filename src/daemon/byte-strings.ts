// Counted lists of C strings that must pass through unchanged, whatever their encoding.

import type { Packer } from "../wire/packer.js";
import type { Unpacker } from "../wire/unpacker.js";

const NUL = Buffer.alloc(1);

export function readByteStrings(body: Unpacker): Buffer[] {
  return body.list(() => {
    const bytes = body.bytes(body.int());
    return bytes.includes(0) ? bytes.subarray(0, bytes.indexOf(0)) : bytes;
  });
}

export function packByteStrings(body: Packer, strings: readonly Buffer[]): void {
  body.int(strings.length);
  for (const string of strings) body.int(string.length + 1).bytes(Buffer.concat([string, NUL]));
}
