import { expect, test } from "vitest";
import { serveReplay } from "../../../src/monitor/server/replay.js";
import { ring, tidOf } from "../../monitor/ring.js";
import { whenTestEnds } from "../../support/process.js";
import { launchBrowser, openPage } from "./browser.js";
import { eventually } from "./driving.js";

test("200 tasks and a million events are all shown, and dropped events are owned up to", async () => {
  const dropped = { kind: "dropped", time: 1_300_000, tid: tidOf(5), count: 1234 };
  const site = await serveReplay([...ring(200, 1250), [dropped]], 0);
  whenTestEnds(site.close);
  const browser = await launchBrowser();
  whenTestEnds(() => browser.close());
  const { page, problems } = await openPage(browser, site.url);
  expect(await page.locator("#tasks li").count()).toBe(200);
  expect(await page.textContent("#caption")).toContain("250,000 messages");
  expect(await page.locator("#dropped:visible").textContent()).toContain("1,234 events");
  for (const key of "++++]]]]") await page.locator("#diagram").press(key);
  await eventually(() => page.textContent("#caption")).toMatch(/^20\d messages in 16 ms$/);
  expect(problems).toEqual([]);
});
