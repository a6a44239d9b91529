import { expect, test } from "vitest";
import * as pvm from "../../src/api/constants.js";
import { PvmDenied, PvmNotFound } from "../../src/api/errors.js";
import { MailboxStore } from "../../src/daemon/mailbox-store.js";
import { makeMessage } from "../../src/wire/message.js";
import { Client } from "./client.js";
import { startHost } from "./in-process.js";

const key = (caller, name, flags = 0, index = -1) => ({ caller, name, index, flags });
const names = (store, pattern = "") => store.list(pattern).map(([name]) => name);
const message = makeMessage({});

test.each([
  ["", ["alpha", "a*b", "a.b"]],
  ["lph", ["alpha"]],
  ["a*b", ["a*b", "a.b"]],
  ["a\\*b", ["a*b"]],
  [".", ["a.b"]],
  ["a*a*a", []],
])("the pattern %j finds %j", (pattern, expected) => {
  const store = new MailboxStore(Infinity);
  for (const name of ["alpha", "a*b", "a.b"]) store.put(key(1, name), message);
  expect(names(store, pattern)).toEqual(expected);
});

test("a direct index is where the search for a free instance starts", () => {
  const store = new MailboxStore(Infinity);
  const flags = pvm.PvmMboxMultiInstance | (5 << pvm.PvmMboxDirectIndexShift);
  const put = (index) => store.put(key(1, "a", flags, index), message);
  expect([put(-1), put(-1), put(6)]).toEqual([5, 6, PvmDenied]);
});

test("a reset takes abandoned entries, dooms those of owners not spared, and leaves the daemon's unlisted one", () => {
  const store = new MailboxStore(Infinity);
  store.pin(9, "pinned", message);
  ["abandoned", "doomed", "spared"].forEach((name, i) =>
    store.put(key(i + 1, name, pvm.PvmMboxPersistent), message),
  );
  store.ownerEnded(1);
  store.reset(key(3, "", 1), [3]);
  expect(names(store)).toEqual(["doomed", "spared"]);
  store.ownerEnded(2);
  store.ownerEnded(3);
  expect(names(store)).toEqual(["spared"]);
  expect(store.get(key(3, "pinned", 0, 0))).toMatchObject({ owner: 9 });
});

test("an entry goes to the first reader that is still waiting to take it", async () => {
  const host = await startHost();
  const [gone, first, second, writer] = await Promise.all([1, 2, 3, 4].map(() => Client.enrol(host)));
  const taken = [];
  for (const reader of [gone, first, second]) {
    taken.push(reader.get("job", pvm.PvmMboxWaitForInfo | pvm.PvmMboxReadAndDelete).catch(() => "gone"));
    await reader.settle();
  }
  gone.socket.destroy();
  await writer.exitOf(gone.tid);
  for (const job of [1, 2]) await writer.put("job", job, pvm.PvmMboxOverWritable);
  expect(await Promise.all(taken)).toEqual(["gone", 1, 2]);
  expect(await writer.get("job")).toBe(PvmNotFound);
});
