// Builds the programs of the chaos test, and reads its result. programs/director.c runs it.

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect } from "vitest";
import { compile, root } from "../../support/machine.js";
import { succeed } from "../../support/process.js";

const sources = join(import.meta.dirname, "programs");
const source = (name) => join(sources, name);
const setting = (name, usual) => Number(process.env[name] ?? usual);

const goal = {
  seed: setting("CHAOS_SEED", 1),
  messages: setting("CHAOS_MESSAGES", 500_000),
  kills: setting("CHAOS_KILLS", 50),
};

/** Only a backstop: the director itself reports a hang. */
export const timeout = 120_000 + 2000 * goal.kills + goal.messages / 10;

async function build(folder) {
  const referee = join(folder, "libreferee.so");
  const parts = ["referee.c", "letters.c", "disturb.c", "ledger.c"].map(source);
  await succeed("gcc", ["-O3", "-shared", "-fPIC", `-I${root}/include`, "-o", referee, ...parts]);
  const link = (file, name, { lib = "ours", flags = [] } = {}) =>
    compile(source(file), join(folder, name), { lib, flags: [...flags, referee] });
  const wrapped = "-Wl,--wrap=pvm_send,--wrap=pvm_pkint,--wrap=pvm_recv";
  await Promise.all([
    link("director.c", "director"),
    link("player.c", "player-c"),
    link("player.c", "player-stock", { lib: "stock" }),
    link("player.c", "saboteur", { flags: [source("saboteur.c"), wrapped] }),
    link("player.f90", "player-fortran"),
  ]);
}

/**
 * Returns a function that plays one game. Its `run` starts a command on the master's host, and each
 * of its `seats` is KIND@HOST.
 */
export function useGame() {
  const folder = mkdtempSync(join(tmpdir(), "pvm-chaos-"));
  beforeAll(() => build(folder));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  return async (run, daemonPid, seats, { sabotage = "", patience = 30, ...changes } = {}) => {
    const { seed, messages, kills } = { ...goal, ...changes };
    const ledger = join(folder, "ledger");
    rmSync(ledger, { force: true });
    const { stdout, stderr } = await run(
      [join(folder, "director"), ...[seed, messages, kills, patience, daemonPid].map(String), ...seats],
      { CHAOS_LEDGER: ledger, CHAOS_PROGRAMS: folder, CHAOS_SOURCES: sources, CHAOS_SABOTAGE: sabotage },
    );
    expect(stdout, stderr).toMatch(/^\{.*\}\n$/);
    return JSON.parse(stdout);
  };
}

/** Expects a game without a fault, in which everything that it is meant to try did happen. */
export function expectClean(result, paths) {
  console.log(JSON.stringify(result));
  expect(result.fault, `CHAOS_SEED=${goal.seed}`).toBe("");
  expect(result.messages).toBeGreaterThanOrEqual(goal.messages);
  expect(result.kills).toBeGreaterThanOrEqual(goal.kills);
  for (const count of ["multicasts", "exits", "stops", "forks", "signals", ...paths])
    expect(result[count], count).toBeGreaterThan(0);
}
