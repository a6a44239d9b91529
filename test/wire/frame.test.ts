import fc from "fast-check";
import { expect, test } from "vitest";
import { encodeMessage, FrameParser } from "../../src/wire/frame.js";
import { makeMessage } from "../../src/wire/message.js";

const wireOf = (message) => Buffer.concat(encodeMessage(message));

function decodeAll(chunks, limit?) {
  const messages = [];
  const parser = new FrameParser((message) => messages.push(message), limit);
  for (const chunk of chunks) parser.push(chunk);
  return messages;
}

const greeting = makeMessage(
  { destination: 0x40002, source: 0x40001, tag: 7, context: 3 },
  Buffer.from("hello..."),
);

test("messages survive a split at any byte", () => {
  const empty = makeMessage({ tag: 0x80010003 });
  const wire = Buffer.concat([wireOf(greeting), wireOf(empty)]);
  for (let cut = 1; cut < wire.length; cut++)
    expect(decodeAll([wire.subarray(0, cut), wire.subarray(cut)]), `cut at ${cut}`).toEqual([
      greeting,
      empty,
    ]);
  expect(decodeAll([...wire].map((byte) => Buffer.of(byte)))).toEqual([greeting, empty]);
});

test("XDR fragments merge, except where a boundary sets the origin of padding", () => {
  const fragments = [8, 4, 13, 8].map((size) => Buffer.alloc(size, size));
  const [received] = decodeAll([wireOf({ ...greeting, fragments })]);
  expect(received.fragments.map((fragment) => fragment.length)).toEqual([25, 8]);
});

test("packets of two sources may interleave", () => {
  const [one, two] = [1, 2].map((source) => ({
    ...greeting,
    source,
    fragments: [Buffer.of(source), Buffer.of(9)],
  }));
  const [a, b] = [encodeMessage(one), encodeMessage(two)];
  expect(decodeAll([a[0], b[0], b[1], a[1]])).toEqual([two, one]);
});

test("a message over the limit is refused from its header alone", () => {
  const header = wireOf(greeting).subarray(0, 16);
  expect(() => decodeAll([header], 7)).toThrow(/limit of 7 bytes/);
  expect(decodeAll([wireOf(greeting)], 8)).toEqual([greeting]);
});

test("a damaged stream gives messages or a WireError, and nothing else", () => {
  const damage = fc.array(fc.tuple(fc.nat(111), fc.nat(255)), { minLength: 1 });
  fc.assert(
    fc.property(damage, (edits) => {
      const wire = Buffer.concat([wireOf(greeting), wireOf(greeting)]);
      for (const [at, byte] of edits) wire[at] = byte;
      try {
        expect(decodeAll([wire], 4096).length).toBeLessThanOrEqual(2);
      } catch (error) {
        expect(error.name).toBe("WireError");
      }
    }),
    { seed: 1318, numRuns: 1000 },
  );
});
