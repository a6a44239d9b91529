import { expect, test } from "vitest";
import { scenariosOf } from "./scenario.js";

const play = scenariosOf("memory");
const smallQueue = { env: { PVM_MAX_QUEUED: "4000000" } };

test("a sleeping sender gives back the memory of a burst", () => play("burst"));
test("the reader gives back the memory of a huge message", () => play("huge"));
test("memory lent to a task that dies is given back", () => play("dead-reader"));
test("64 tasks exchange all-to-all within 256 MiB", () => play("crowd"));
test("when the kernel refuses memory the daemon carries the rest", () => play("starved"));
test("a lane's memory is no file, and other users cannot open it", () => play("private"));

test.each([
  ["lane", "outside"],
  ["lane", "inside"],
  ["daemon", "outside"],
  ["daemon", "inside"],
])("sends by %s to a task that waits %s PVM are refused at the limit, and none is lost", (path, place) =>
  play(`refused ${path} ${place}`, smallQueue),
);
test("sends to oneself are refused at the limit", () => play("refused-self", smallQueue));

test("a message past PVM_MAX_MESSAGE is refused by name", async () => {
  const { stderr } = await play("too-long", { env: { PVM_MAX_MESSAGE: "100000" } });
  expect(stderr).toContain("100001 bytes, and PVM_MAX_MESSAGE is 100000");
});
