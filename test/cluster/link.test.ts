import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { connect } from "node:net";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { encodeHeader, FrameKind, FrameReader } from "../../src/daemon/cluster/frames.js";
import { Link } from "../../src/daemon/cluster/link.js";
import { dial, listenSecurely } from "../../src/daemon/cluster/secure.js";

const RECORD = { kind: FrameKind.record, epoch: 3, host: 4095 };
const key = randomBytes(32);

async function listen() {
  const accepted = [];
  const server = await listenSecurely(
    (identity) => (identity === "friend" ? key : undefined),
    (socket) => accepted.push(socket.on("error", () => {})),
  );
  onTestFinished(() => {
    server.close();
    for (const socket of accepted) socket.destroy();
  });
  const call = (credentials = { identity: "friend", key }, addresses = ["127.0.0.1"]) =>
    dial({ addresses, port: server.port }, credentials, { timeoutMs: 20_000 });
  return { accepted, call, port: server.port };
}

async function socketPair() {
  const { accepted, call } = await listen();
  const near = await call();
  await vi.waitUntil(() => accepted.length > 0, 20_000);
  return [near, accepted[0]];
}

function record(socket, timeoutMs = 600_000) {
  const [frames, losses] = [[], []];
  const link = new Link(socket, timeoutMs, { frame: (f) => frames.push(f), lost: (why) => losses.push(why) });
  return { link, frames, losses };
}

test("frames survive any cutting of the stream", () => {
  const check = (bodies, step) => {
    const wire = Buffer.concat(bodies.flatMap((body) => [encodeHeader(RECORD, body.length), body]));
    const frames = [];
    const reader = new FrameReader((frame) => frames.push(frame));
    for (let at = 0; at < wire.length; at += step) reader.push(wire.subarray(at, at + step));
    expect(frames).toEqual(bodies.map((body) => ({ ...RECORD, body: Buffer.from(body) })));
  };
  fc.assert(fc.property(fc.array(fc.uint8Array()), fc.integer({ min: 1, max: 40 }), check), { seed: 6 });
});

test("daemons speak TLS 1.3", async () => {
  const [near] = await socketPair();
  expect(near.getProtocol()).toBe("TLSv1.3");
});

test("a wrong key, a wrong identity and plain text are all turned away", async () => {
  const { accepted, call, port } = await listen();
  await expect(call({ identity: "friend", key: randomBytes(32) })).rejects.toThrow(`127.0.0.1:${port} `);
  await expect(call({ identity: "stranger", key })).rejects.toThrow(`127.0.0.1:${port} `);
  await once(connect(port, "127.0.0.1").end("hello, daemon\n").resume(), "close");
  expect(accepted).toEqual([]);
  (await call()).destroy();
});

test("records of all sizes arrive whole and in order, also when the link is ended at once", async () => {
  const [sender, receiver] = (await socketPair()).map((socket) => record(socket));
  const sizes = [0, 1, 16_383, 16_384, 5, 262_144, 9_000_001, 0, 7];
  const records = sizes.map((size) => [randomBytes(48), randomBytes(size), randomBytes(size % 1000)]);
  for (const parts of records) sender.link.send(RECORD, parts);
  expect(sender.link.queuedBytes).toBeGreaterThan(9_000_000);
  sender.link.end();
  await receiver.link.closed;
  expect(receiver.frames.map(({ body }, i) => body.equals(Buffer.concat(records[i])))).toEqual(
    sizes.map(() => true),
  );
  expect([sender.losses, receiver.losses]).toEqual([[], ["the connection closed"]]);
});

test("a silent peer is lost, having been sent heartbeats", async () => {
  const [near, far] = await socketPair();
  const heard = once(far, "data");
  const { link, losses } = record(near, 400);
  await link.closed;
  expect(losses).toEqual(["nothing was heard for 0.34 s"]);
  expect((await heard)[0][4]).toBe(FrameKind.heartbeat);
});

test("bytes that are not frames end the link", async () => {
  const [near, far] = await socketPair();
  const { link, losses } = record(near);
  far.write(Buffer.alloc(64, 0xff));
  await link.closed;
  expect(losses).toEqual(["its data could not be handled: unknown frame kind 255"]);
});
