import { readFileSync } from "node:fs";
import { logFilePath } from "../../../src/wire/address.js";
import { expect, test } from "vitest";
import { startMachine } from "../../support/machine.js";
import { expectClean, timeout, useGame } from "./game.js";

const play = useGame();

async function playOnOneHost(kinds, options = {}) {
  const machine = await startMachine();
  const run = ([command, ...args], env) => machine.run(command, args, { env, timeout });
  const seats = kinds.split(" ").map((kind) => `${kind}@localhost`);
  const result = await play(run, machine.pid, seats, options);
  if (result.fault && !options.sabotage)
    console.error(readFileSync(logFilePath(machine.env), "utf8").slice(-3000));
  return result;
}

test("nothing is lost, doubled, reordered or damaged, and no survivor hangs", { timeout }, async () => {
  const kinds =
    "c c-daemon c-direct c-fickle c-cramped fortran fortran-direct ts ts-cramped stock stock-direct";
  expectClean(await playOnOneHost(kinds), ["lanes", "unixRoutes"]);
});

test.each([
  ["lose", /^(lost or reordered|overtaken|hung): .*saboteur/],
  ["double", /^doubled: .*saboteur/],
  ["damage", /^damaged/],
  ["hasten", /^overtaken: saboteur/],
  ["oversleep", /^hung: .*saboteur/],
])("a planted fault is found: %s", async (sabotage, verdict) => {
  const patience = sabotage === "oversleep" ? 2 : 30;
  const options = { sabotage, patience, messages: 1_000_000, kills: 500 };
  expect((await playOnOneHost("saboteur saboteur c c", options)).fault).toMatch(verdict);
});
