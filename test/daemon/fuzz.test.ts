// Whatever a connection sends, the worst outcome is the end of that connection.

import fc from "fast-check";
import { expect, test } from "vitest";
import * as tags from "../../src/api/tags.js";
import { Packer } from "../../src/wire/packer.js";
import { Encoding } from "../../src/wire/protocol.js";
import { LOCAL_DAEMON } from "../../src/wire/tid.js";
import { Client, ints } from "./client.js";
import { startHost } from "./in-process.js";

const runs = { seed: 1318, numRuns: Number(process.env.FUZZ_RUNS ?? 400) };

const edges = [-(2 ** 31), 2 ** 31 - 1, 0x40000, 0x40001, 0x7ffff, 0x80001, 0x40040001, 0x80040000 | 0, 257];
const number = fc.oneof(
  { weight: 5, arbitrary: fc.integer({ min: -2, max: 6 }) },
  fc.constantFrom(...edges),
  fc.integer(),
);
// No string has a slash, and the search path is empty, so no spawn finds a program.
const text = fc.oneof(
  fc.constantFrom("", ".", "*", "pvmgs", "\\*", "a:b", "%s\n"),
  fc.stringMatching(/^[a-f0-9=*]{0,9}$/),
);
const field = fc.oneof({ weight: 4, arbitrary: number }, text);
const range = (first, last) => Array.from({ length: last - first + 1 }, (_, i) => first + i);
const tag = fc.constantFrom(...range(tags.TM_FIRST, tags.TM_LAST + 1), ...range(tags.SM_FIRST, tags.SM_LAST));
const encoding = fc.oneof(
  { weight: 9, arbitrary: fc.constant(Encoding.xdr) },
  fc.constantFrom(Encoding.raw, 7),
);

function pack(fields, body = new Packer()) {
  for (const value of fields) body[typeof value === "string" ? "string" : "int"](value);
  return body;
}

/** Runs `act` on a fresh connection for each value, while a bystander checks on the daemon. */
async function survives(arbitrary, act, connect = Client.enrol) {
  const host = await startHost();
  const bystander = await Client.enrol(host);
  await bystander.put("kept", 7);
  await fc.assert(
    fc.asyncProperty(arbitrary, async (value) => {
      const client = await connect(host);
      act(client, value);
      client.socket.end();
      await client.closed;
      expect(await bystander.get("kept")).toBe(7);
      expect((await bystander.call("task", { where: 0 })).tasks).toMatchObject([{ tid: bystander.tid }]);
      // A stack or a TypeError in the log would be a fault of the daemon's own.
      expect(
        host.log.splice(0).filter((line) => /\n +at |(Type|Range)Error|Cannot read|out of range/.test(line)),
      ).toEqual([]);
      bystander.inbox.length = 0;
    }),
    runs,
  );
}

const packet = fc
  .tuple(number, fc.oneof(fc.constant(undefined), number), fc.nat(4), tag, fc.uint8Array({ maxLength: 60 }))
  .map(([destination, length, flags, tag, body]) => {
    const envelope = flags & 1 ? [Encoding.xdr, tag, 0, 0, 0, 0, 0, 0] : [];
    const header = ints(
      destination,
      0,
      length ?? 4 * envelope.length + body.length,
      flags << 24,
      ...envelope,
    );
    return Buffer.concat([header.finish(), body]);
  });
const stream = fc.array(fc.oneof({ weight: 6, arbitrary: packet }, fc.uint8Array()), { maxLength: 6 });
const writeAll = (client, pieces) => pieces.forEach((piece) => client.socket.write(piece));

test("frames from a task", () => survives(stream, writeAll));

test("frames from a peer that has not enrolled", () =>
  survives(stream, writeAll, (host) => new Client(host)));

test("requests of every tag with arbitrary fields", () =>
  survives(
    fc.array(fc.tuple(tag, encoding, fc.array(field, { maxLength: 20, size: "max" })), { maxLength: 8 }),
    (client, requests) => {
      for (const [tag, encoding, fields] of requests)
        client.send(LOCAL_DAEMON, tag, pack(fields), { encoding });
    },
  ));

test("spawn requests of the right shape", () =>
  survives(
    fc.tuple(text, number, text, number, fc.array(number, { minLength: 6, maxLength: 6 }), text),
    (client, [file, flags, where, count, sinks, word]) =>
      client.send(
        LOCAL_DAEMON,
        tags.TM_SPAWN,
        pack([file, flags, where, count % 1000, 1, word, ...sinks, 1, word]),
      ),
  ));

test("mailbox requests with arbitrary embedded messages", () =>
  survives(
    fc.array(fc.tuple(fc.nat(6), text, number, number, number, fc.array(field, { maxLength: 8 })), {
      maxLength: 8,
    }),
    (client, requests) => {
      for (const [op, name, index, flags, length, pieces] of requests)
        client.send(
          LOCAL_DAEMON,
          tags.TM_DB,
          pack([op, 0, name, index, flags, length, 0, 0, 0, 0, 0, 0, 0, ...pieces]),
        );
    },
  ));
