import { expect, test } from "vitest";
import { scenariosOf } from "./scenario.js";

const play = scenariosOf("packing");

test("a long keeps its sign, and one too wide keeps the layout and is reported", async () => {
  const { stderr } = await play("longs");
  expect(stderr).toMatch(/pvm_pklong\(\).*0x80000000.*use PvmDataRaw/);
});
test("packing appends to a received buffer, and after pvm_pkmesgbody", () => play("appending"));
test("bad arguments and bad strings are errors", () => play("bad-arguments"));
test("byte swapping is right at every length and alignment", () => play("swapping"));
test("pvm_precv decodes the default encoding", () => play("precv"));
test("foreign raw data gives PvmBadMsg, except as bytes", () => play("foreign"));
test("fragments of odd size from stock keep their padding, also when forwarded", () =>
  play("fragments", { worker: "stock" }));
test("every pattern takes the earliest match from a long queue", () => play("matching"));
