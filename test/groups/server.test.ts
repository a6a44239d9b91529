import fc from "fast-check";
import { expect, test } from "vitest";
import { GroupTag } from "../../src/api/group-protocol.js";
import { GroupServer } from "../../src/daemon/groups/server.js";
import { makeMessage } from "../../src/wire/message.js";
import { Packer } from "../../src/wire/packer.js";
import { makeTid } from "../../src/wire/tid.js";
import { Unpacker } from "../../src/wire/unpacker.js";

const read = (bytes) => new Unpacker(makeMessage({}, bytes));

/** A server with no shared memory, and a function that gives the replies to one request. */
function startServer() {
  const replies = [];
  const reply = (tid, _, body) => replies.push([tid, ...read(body.finish()).ints(body.length / 4)]);
  const server = new GroupServer({ reply, wake() {}, watch() {} }, () => undefined);
  const send = (tid, tag, bytes) => (server.handle(tid, tag, read(bytes)), replies.splice(0));
  const ask = (tid, tag, ...fields) => send(tid, tag, new Packer().string("g").ints(fields).finish());
  return { server, send, ask };
}

test("each host's coordinator is its lowest member tid", () => {
  const { ask } = startServer();
  const tids = [makeTid(3, 9), makeTid(1, 5), makeTid(3, 2), makeTid(1, 7), makeTid(3, 4)];
  for (const tid of tids) ask(tid, GroupTag.Join);
  expect(ask(1, GroupTag.HostSummary, makeTid(3))).toEqual([[1, 2, 3, makeTid(3, 2), 2]]);
  expect(ask(1, GroupTag.AllHosts)).toEqual([[1, 2, 2, 3, makeTid(1, 5), makeTid(3, 2), 2]]);
});

test("names that are not UTF-8 stay distinct", () => {
  const { send } = startServer();
  const join = (byte) => send(1, GroupTag.Join, new Packer().int(2).bytes(Uint8Array.of(byte, 0)).finish());
  expect([join(0xe9), join(0xe8), join(0xe9)]).toEqual([[[1, 0]], [[1, 0]], [[1, -18]]]);
});

test("a joiner gets the lowest free instance, whatever has gone before", () => {
  const steps = fc.array(fc.tuple(fc.constantFrom("join", "leave", "end"), fc.integer({ min: 1, max: 6 })));
  const property = fc.property(steps, (sequence) => {
    const { server, ask } = startServer();
    const slots = Array(6).fill(0);
    for (const [step, tid] of sequence) {
      const held = slots.indexOf(tid);
      if (step === "join") {
        expect(ask(tid, GroupTag.Join)).toEqual([[tid, held < 0 ? slots.indexOf(0) : -18]]);
        if (held < 0) slots[slots.indexOf(0)] = tid;
        continue;
      }
      if (step === "leave") ask(tid, GroupTag.Leave);
      else server.taskEnded(tid);
      if (held >= 0) slots[held] = 0;
    }
    const members = slots.filter(Boolean);
    const expected = members.length > 0 ? [members.length, ...members, 2] : [-19];
    expect(ask(9, GroupTag.Members)).toEqual([[9, ...expected]]);
  });
  fc.assert(property, { seed: 1 });
});

test("a malformed request is answered with an error, and harms nobody else", () => {
  const { send, ask } = startServer();
  ask(1, GroupTag.Join);
  expect(send(2, GroupTag.Join, Buffer.of(0x7f, 0, 0, 0))).toEqual([[2, -12]]);
  const request = fc.tuple(fc.constantFrom(...Object.values(GroupTag)), fc.boolean(), fc.uint8Array());
  const property = fc.property(request, ([tag, named, bytes]) => {
    send(2, tag, (named ? new Packer().string("g") : new Packer()).bytes(bytes).finish());
    expect(ask(1, GroupTag.TidOf, 0)[0].slice(0, 2)).toEqual([1, 1]);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
