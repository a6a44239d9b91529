import { crc32, deflateSync } from "node:zlib";

const SIGNATURE = Buffer.from("89504e470d0a1a0a", "hex");
const EIGHT_BIT_RGB = Uint8Array.of(8, 2, 0, 0, 0);
const NO_FILTER = Uint8Array.of(0);

/** Each row holds red, green and blue for each pixel. */
export function encodePng(rows: Uint8Array[]): Buffer {
  return Buffer.concat([
    SIGNATURE,
    chunk("IHDR", uint32(rows[0].length / 3), uint32(rows.length), EIGHT_BIT_RGB),
    chunk("IDAT", deflateSync(Buffer.concat(rows.flatMap((row) => [NO_FILTER, row])))),
    chunk("IEND"),
  ]);
}

function chunk(type: string, ...data: Uint8Array[]): Buffer {
  const body = Buffer.concat([Buffer.from(type), ...data]);
  return Buffer.concat([uint32(body.length - type.length), body, uint32(crc32(body))]);
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}
