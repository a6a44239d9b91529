// The page, in Chromium, against the heat solver in Fortran, C and TypeScript.

import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { projectRoot, pvmTs, scratchFolder } from "../../support/process.js";
import { launchBrowser } from "./browser.js";
import { coloursIn, confirm, eventually, openMonitor, taskRows, zoomToArrows } from "./driving.js";

const HEAT = ["heat.f", "heatf.f", "heatc.c", "heatts.ts"].map((file) =>
  join(projectRoot, "legacy-examples/heat", file),
);
const LANGUAGES = ["Fortran", "Fortran", "C", "TypeScript", "Fortran", "C", "TypeScript"];
/** Six workers have five borders, and get and return a strip each. */
const messagesIn = (steps) => (10 * steps + 12).toLocaleString("en");

let browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser.close());

test("run --monitor shows a whole run, and stays after it until Ctrl-C", async () => {
  const { page, problems, command } = await openMonitor(browser, ["run", "--monitor", ...HEAT, "--", "300"]);
  await page.locator("#mode", { hasText: "Ended" }).waitFor();
  expect(await page.locator("#tasks .language").allTextContents()).toEqual(LANGUAGES);
  expect(await page.locator("#tasks .branch").count()).toBe(6);
  expect(await page.locator("#tasks .state").allTextContents()).toEqual(Array(7).fill("ended"));
  await eventually(() => page.textContent("#caption")).toContain(`${messagesIn(300)} messages`);
  expect(await page.getByRole("button", { name: "Halt" }).count()).toBe(0);

  for (const colorScheme of ["light", "dark"]) {
    await page.emulateMedia({ colorScheme });
    await eventually(() => coloursIn(page, "#diagram > canvas")).toEqual(
      expect.arrayContaining(["fortran", "c", "typescript", "waiting"]),
    );
    for (const chart of ["#utilisation canvas", "#traffic canvas"])
      await eventually(() => coloursIn(page, chart)).toContain("accent");
  }

  // The cell in the second row and third column: from the first worker to the second.
  const { width, height } = await page.locator("#traffic").boundingBox();
  await page.hover("#traffic", {
    position: { x: 50 + ((width - 52) * 2.5) / 7, y: 4 + ((height - 46) * 1.5) / 7 },
  });
  await eventually(() => page.textContent("#traffic")).toMatch(/heatf t\w+ → heatc t\w+300 messages, 154 kB/);

  expect(problems).toEqual([]);
  command.child.kill("SIGINT");
  expect(await command.ended).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("heat: answer is right"),
  });
});

test("a running solver can be zoomed down to single messages, have a worker killed, and be halted", async () => {
  const { page, problems } = await openMonitor(browser, ["run", "--monitor", ...HEAT, "--", "99999999"]);
  await eventually(() => page.locator("#tasks .language").allTextContents()).toEqual(LANGUAGES);
  expect(await page.textContent("#mode")).toBe("Live");
  await page.locator("#caption", { hasText: "zoom in" }).waitFor();
  await eventually(() => taskRows(page).first().locator(".state").getAttribute("title")).toMatch(/tag 3/);

  await confirm(page, /^Kill heatc/, "Kill");
  await eventually(() => taskRows(page).nth(2).getAttribute("data-state")).toBe("ended");
  await page.locator("#stuck", { hasText: "tag 2" }).waitFor();
  await confirm(page, "Halt…", "Halt");
  await page.locator("#mode", { hasText: "Ended" }).waitFor();

  expect(await zoomToArrows(page)).toMatch(/^heat\S+ t\w+ → heat\S+ t\w+\ntag 2, 512 B, received after/);
  expect(problems).toEqual([]);
});

test("a trace replays, without the actions", async () => {
  const trace = join(scratchFolder(), "heat.json");
  expect((await pvmTs(["run", "--trace", trace, ...HEAT, "--", "200"])).status).toBe(0);
  const { page, problems, command } = await openMonitor(browser, ["monitor", trace]);
  expect(await page.textContent("#mode")).toBe("Replay");
  expect(await page.locator("#tasks .language").allTextContents()).toEqual(LANGUAGES);
  const whole = await page.textContent("#caption");
  expect(whole).toContain(`${messagesIn(200)} messages`);
  expect(await page.locator(".action:visible").count()).toBe(0);

  await page.getByRole("button", { name: "Zoom in" }).click();
  await eventually(() => page.textContent("#caption")).not.toBe(whole);
  await page.getByRole("button", { name: "Whole run" }).click();
  await eventually(() => page.textContent("#caption")).toBe(whole);
  expect(problems).toEqual([]);
  command.child.kill("SIGINT");
  expect((await command.ended).status).toBe(0);
});
