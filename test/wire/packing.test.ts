import { expect, test } from "vitest";
import { formatAddress, parseAddress } from "../../src/wire/address.js";
import { makeMessage } from "../../src/wire/message.js";
import { Packer } from "../../src/wire/packer.js";
import { Encoding } from "../../src/wire/protocol.js";
import { Unpacker } from "../../src/wire/unpacker.js";

const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
const reading = (...fragments) => new Unpacker({ encoding: Encoding.xdr, fragments });

test("XDR items have stock's bytes", () => {
  const packer = new Packer()
    .bytes(Buffer.from("abcde"))
    .array(Int16Array.of(-2, 3))
    .array(Uint16Array.of(0xfffe));
  packer.array(BigInt64Array.of(-4n)).string("").array(Float64Array.of(1));
  expect(packer.finish()).toEqual(
    hex("61626364 65000000 fffffffe 00000003 fffffffe fffffffc 00000001 00000000 3ff00000 00000000"),
  );
});

test.each(["xdr", "raw"])("every type comes back from the %s encoding", (name) => {
  const arrays = [
    Int8Array.of(-1, 2, 3),
    Int16Array.of(-32768),
    Uint16Array.of(65535),
    Int32Array.of(-7),
    Uint32Array.of(2 ** 32 - 1),
    BigInt64Array.of(-(2n ** 31n)),
    BigUint64Array.of(2n ** 32n - 1n),
    Float32Array.of(0.1),
    Float64Array.of(-0, Math.PI),
  ];
  const packer = new Packer(Encoding[name]);
  for (const array of arrays) packer.array(array);
  const unpacker = new Unpacker({ encoding: packer.encoding, fragments: [packer.string("größe").finish()] });
  for (const array of arrays) expect(unpacker.fill(new array.constructor(array.length))).toEqual(array);
  expect([unpacker.string(), unpacker.remaining]).toEqual(["größe", 0]);
});

test("a long too wide for XDR is refused", () => {
  expect(() => new Packer().array(BigInt64Array.of(2n ** 31n))).toThrow(/raw encoding/);
});

test("padding is measured from the start of a fragment, and a double may be cut", () => {
  const unpacker = reading(Buffer.from("abcdefghijklm"), hex("6e6f0000 00000001 3ff00000"), hex("00000000"));
  expect(unpacker.bytes(15).toString()).toBe("abcdefghijklmno");
  expect([unpacker.int(), ...unpacker.fill(new Float64Array(1))]).toEqual([1, 1]);
});

test("a nested message may start with an empty piece, as stock's mailbox writes it", () => {
  const body = hex(
    "00000004 00000000 00000000 00000000 10000000 00000000 00040017 00000000 00000000 00000004 00040017",
  );
  const inner = makeMessage({ source: 0x40017 }, hex("00040017"));
  expect(reading(body).message()).toEqual(inner);
  expect(reading(new Packer().message(inner).finish()).message()).toEqual(inner);
});

test("a false size is an error, not an allocation", () => {
  expect(() => reading(hex("7fffffff")).string()).toThrow(/has 0 left/);
  expect(() => reading(hex("ffffffff")).list(() => 0)).toThrow(/not a size/);
});

test("foreign raw data gives its bytes, but no numbers", () => {
  const unpacker = new Unpacker({ encoding: Encoding.raw ^ 0x18, fragments: [hex("01020304")] });
  expect(() => unpacker.int()).toThrow(/another format/);
  expect([...unpacker.bytes(4)]).toEqual([1, 2, 3, 4]);
});

test("a TCP address is written in hexadecimal", () => {
  expect(parseAddress("7f000001:995f")).toEqual({ host: "127.0.0.1", port: 0x995f });
  expect(formatAddress({ host: "10.0.0.2", port: 80 })).toBe("0a000002:0050");
});
