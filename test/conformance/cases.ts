import { readdirSync } from "node:fs";
import { join, parse } from "node:path";
import { expect } from "vitest";
import { run } from "../support/process.js";

export const cases = readdirSync(join(import.meta.dirname, "cases"))
  .filter((file) => /\.(c|f|sh)$/.test(file))
  .map((file) => parse(file).name);

/** The console cases link no library. */
export const programCases = cases.filter((name) => !name.startsWith("console-"));

export async function expectToPass(runner, args) {
  const env = { ...process.env, CASE_S: "60" };
  const { stdout, stderr } = await run("bash", [join(import.meta.dirname, runner), ...args], { env });
  expect(stdout, stderr).toBe("1 passed, 0 failed\n");
}
