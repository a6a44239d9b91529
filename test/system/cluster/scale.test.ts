import { expect, test } from "vitest";
import { useCluster } from "./rig/machine.js";

const names = Array.from({ length: 32 }, (_, i) => `node${i + 1}`);
const cluster = useCluster(names.map((name) => ({ name })));

test("a machine of 32 hosts starts, reduces and halts", { timeout: 240_000 }, async () => {
  const { ask, probe } = await cluster.start(names.join("\n"));
  expect(await ask("hosts")).toBe(names.map((name) => `${name}:1000`).join(" "));
  const placed = (await ask("spawn 32 0")).split(", ").map((about) => about.split(" ")[0]);
  expect(placed.sort()).toEqual(names.toSorted());
  expect(await ask("reduce")).toBe(String((33 * 34) / 2));
  probe.process.type("halt");
  await cluster.expectClean();
});
