import fc from "fast-check";
import { expect, test } from "vitest";
import { requests } from "../../src/wire/generated/requests.js";
import { WireError } from "../../src/wire/protocol.js";

const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
const host = { tid: 0x40000, name: "ab", arch: "", speed: 1000, signature: 0x408c41 };
const HOST = "00040000 00000003 61620000 00000001 00000000 000003e8 00408c41";

test.each([
  ["config", { signatureCount: 7, hosts: [host] }, `00000001 00000007 ${HOST}`],
  ["addhost", { hosts: [host, host] }, `00000002 00000000 ${HOST} ${HOST}`],
  ["addhost", -30, "ffffffe2"],
  ["delhost", { statuses: [0, -6] }, "00000002 00000000 fffffffa"],
  ["hostsync", { seconds: 1, microseconds: 2 }, "00000000 00000001 00000002"],
  ["task", { tasks: [] }, "00000000"],
  ["task", -6, "fffffffa"],
])("the %s reply %j has the protocol's bytes", (name, reply, bytes) => {
  expect(requests[name].encodeReply(reply)).toEqual(hex(bytes));
  expect(requests[name].decodeReply(hex(bytes))).toEqual(reply);
});

test("a spawn request survives the trip, and no truncation of it decodes", () => {
  const int = fc.integer();
  const text = fc.string({ unit: "grapheme" }).filter((value) => !value.includes("\0"));
  const sink = fc.record({ tid: int, context: int, tag: int });
  const [args, env] = [fc.array(text), fc.array(text)];
  const spawn = fc.record({
    file: text,
    flags: int,
    where: text,
    count: int,
    args,
    output: sink,
    trace: sink,
    env,
  });
  const property = fc.property(spawn, fc.nat(), (request, cut) => {
    const body = requests.spawn.encodeRequest(request);
    expect(requests.spawn.decodeRequest(body)).toEqual(request);
    // The last three bytes may be padding.
    expect(() => requests.spawn.decodeRequest(body.subarray(0, cut % (body.length - 3)))).toThrow(WireError);
  });
  fc.assert(property, { seed: 1 });
});

test.each(["7fffffff 00000001", "ffffffff"])("the false count in %s is an error", (bytes) => {
  expect(() => requests.mca.decodeRequest(hex(bytes))).toThrow(WireError);
});
