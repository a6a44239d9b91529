import { endianness } from "node:os";

export const PROTOCOL_VERSION = 1318;

/** Contexts that the protocol keeps for itself. */
export const Context = {
  base: 0,
  control: 0x7ffff,
  request: 0x7fffe,
  group: 0x7fffc,
} as const;

export const BIG_ENDIAN = endianness() === "BE";

/** Bytes in a C `long` on this host. */
export const NATIVE_LONG_BYTES = ["arm", "ia32", "mips", "mipsel", "ppc", "s390"].includes(process.arch)
  ? 4
  : 8;

/** Sizes and byte orders of short, int and long, then formats and byte orders of float and double. */
function nativeSignature(): number {
  const order = BIG_ENDIAN ? 3 : 0;
  const integer = (bytes: number): number => Math.log2(bytes) | (order << 3);
  const ieee = (format: number): number => format | (order << 4);
  return (
    integer(2) | (integer(4) << 5) | (integer(NATIVE_LONG_BYTES) << 10) | (ieee(1) << 15) | (ieee(2) << 21)
  );
}

/** Values of a message's encoding word. Any other is raw data from a host of another format. */
export const Encoding = {
  xdr: 0x10000000,
  /** A user trace event, laid out as XDR. */
  trace: 0x40000000,
  /** This host's data signature. */
  raw: nativeSignature(),
} as const;

export function isXdr(encoding: number): boolean {
  return encoding === Encoding.xdr || encoding === Encoding.trace;
}

/** Bytes that cannot be read or written. `code` names the PVM error that a C task would get. */
export class WireError extends Error {
  override readonly name = "WireError";

  constructor(
    readonly code: "PvmNoData" | "PvmBadMsg" | "PvmOverflow" | "PvmOutOfRes",
    message: string,
  ) {
    super(message);
  }
}
