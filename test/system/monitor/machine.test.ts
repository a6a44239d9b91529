// The page, in Chromium, attached to a machine that was running before it.

import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startMachine } from "../../support/machine.js";
import { until } from "../../support/process.js";
import { launchBrowser } from "./browser.js";
import { confirm, eventually, openMonitor, submit } from "./driving.js";

const MEMBER = join(import.meta.dirname, "programs/member.c");
const MARKUP = "<img src=x onerror=alert(1)>{b}&amp;";

let browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser.close());

test("tasks are found, spawned and reset, and their names, groups and output stay text", async () => {
  const machine = await startMachine();
  const early = machine.start(await machine.build(MEMBER), ["early"]);
  await machine.build(MEMBER, { name: MARKUP });
  await until(() => early.output.stdout.includes("joined"));
  const { page, problems, command } = await openMonitor(browser, ["monitor"], { env: machine.env });
  const texts = (selector) => eventually(() => page.locator(selector).allTextContents());
  await texts("#hosts .name").toEqual(["localhost"]);
  await texts("#groups .name").toEqual(["early"]);
  await texts("#tasks .state").toEqual(["waiting"]);

  await confirm(page, "Spawn…", "Spawn", { Program: MARKUP, Arguments: `'${MARKUP}'`, Copies: "2" });
  await texts("#tasks .name").toEqual([expect.any(String), MARKUP, MARKUP]);
  await texts("#groups .name").toEqual(["early", MARKUP]);
  await texts("#groups .last").toEqual(["1 member", "2 members"]);
  await texts("#output div").toEqual(Array(2).fill(expect.stringContaining(`joined ${MARKUP}`)));
  await page.locator("#stuck", { hasText: "tag 41" }).waitFor();
  await page.hover("#diagram");
  await texts("#diagram .tip").toEqual([expect.stringContaining(MARKUP)]);
  expect(await page.locator("img[src=x]").count()).toBe(0);

  await confirm(page, "Reset…", "Reset");
  await texts("#tasks .state").toEqual(["ended", "ended", "ended"]);
  await texts("#groups .name").toEqual([]);
  await page.locator("#stuck").waitFor({ state: "hidden" });
  expect((await early.ended).signal).toBe("SIGTERM");

  expect(problems).toEqual([]);
  command.child.kill("SIGINT");
  expect((await command.ended).status).toBe(0);
  await page.locator("#mode", { hasText: "Disconnected" }).waitFor();
});

test("an action that fails says why", async () => {
  const { page } = await openMonitor(browser, ["monitor"], { env: (await startMachine()).env });
  for (const [button, verb, fields, cause] of [
    ["Spawn…", "Spawn", { Program: "absent" }, "cannot spawn absent: No such file"],
    ["Spawn…", "Spawn", { Program: "absent", Arguments: "'open" }, "unmatched '"],
    ["Add host…", "Add", { Host: "localhost" }, "cannot add localhost"],
    ["Delete localhost", "Delete", {}, "cannot delete localhost"],
  ]) {
    await submit(page, button, verb, fields);
    await eventually(() => page.textContent("dialog .error")).toContain(cause);
    await page.getByRole("button", { name: "Cancel" }).click();
  }
});
