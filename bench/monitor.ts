// npx tsx bench/monitor.ts: how smoothly the monitor's page zooms a million events, beside a thousand.

import { serveReplay } from "../src/monitor/server/replay.js";
import { ring } from "../test/monitor/ring.js";
import { launchBrowser, openPage } from "../test/system/monitor/browser.js";

const FRAMES = 240;

/** Runs in the page: turns the wheel in every frame, in to a thousandth of the run and out again. */
async function zoomAndTime(frames: number): Promise<{ frames: number[]; views: number[] }> {
  const diagram = document.querySelector("#diagram")!;
  const times = [await new Promise(requestAnimationFrame)];
  performance.clearResourceTimings();
  for (let frame = 0; frame < frames; frame++) {
    diagram.dispatchEvent(new WheelEvent("wheel", { deltaY: frame < frames / 2 ? -15 : 15, clientX: 900 }));
    times.push(await new Promise(requestAnimationFrame));
  }
  return {
    frames: times.slice(1).map((time, frame) => time - times[frame]),
    views: performance.getEntriesByType("resource").map(({ duration }) => duration),
  };
}

const percentile = (values: number[], part: number): number =>
  Number(values.toSorted((a, b) => a - b)[Math.floor(values.length * part)].toFixed(1));

const browser = await launchBrowser();
const results: Record<string, Record<string, number>> = {};
for (const [name, tasks, steps] of [
  ["8 tasks, 1,000 events", 8, 31],
  ["200 tasks, 1,000,000 events", 200, 1250],
] as const) {
  const site = await serveReplay(ring(tasks, steps), 0);
  const { page } = await openPage(browser, site.url);
  await page.evaluate(zoomAndTime, FRAMES / 4);
  const { frames, views } = await page.evaluate(zoomAndTime, FRAMES);
  results[name] = {
    "frames a second": Math.round((1000 * FRAMES) / frames.reduce((sum, time) => sum + time)),
    "median frame, ms": percentile(frames, 0.5),
    "95th percentile, ms": percentile(frames, 0.95),
    "new detail after, ms": percentile(views, 0.5),
  };
  await page.close();
  site.close();
}
await browser.close();
console.table(results);
const [small, large] = Object.values(results).map((result) => result["frames a second"]);
console.log(`Frame rate, large to small: ${(large / small).toFixed(2)}`);
