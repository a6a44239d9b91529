import { expect } from "vitest";
import { cli, start, until, whenTestEnds } from "../../support/process.js";
import { openPage } from "./browser.js";

export const eventually = (read) => expect.poll(read, { timeout: 60_000 });
export const taskRows = (page) => page.locator("#tasks li");

/** Starts `pvm-ts` and opens the address that it prints. */
export async function openMonitor(browser, args, options = {}) {
  const command = start(process.execPath, [cli, ...args], options);
  const { output, child } = command;
  const [url] = await until(() => {
    if (child.exitCode !== null) throw new Error(`pvm-ts ended: ${output.stderr}`);
    return /http:\S+\/(?=\s)/.exec(output.stdout + output.stderr);
  });
  const { page, problems } = await openPage(browser, url);
  whenTestEnds(async () => {
    await page.close();
    child.kill("SIGINT");
    await command.ended;
  });
  return { page, problems, command };
}

/** Presses a button, fills in the dialog that opens, and submits it. */
export async function submit(page, button, verb, fields = {}) {
  await page.getByRole("button", { name: button }).first().click();
  const dialog = page.getByRole("dialog");
  for (const [label, value] of Object.entries(fields)) await dialog.getByLabel(label).fill(value);
  await dialog.getByRole("button", { name: verb }).click();
}

export async function confirm(page, button, verb, fields) {
  await submit(page, button, verb, fields);
  await page.getByRole("dialog").waitFor({ state: "hidden" });
}

/** Which of the theme's colours a canvas shows. */
export function coloursIn(page, selector) {
  return page.evaluate((selector) => {
    const shown = new Set();
    for (const canvas of document.querySelectorAll(selector)) {
      const view = new DataView(
        canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer,
      );
      for (let at = 0; at < view.byteLength; at += 4) shown.add(view.getUint32(at));
    }
    const style = getComputedStyle(document.body);
    const pixelOf = (name) => parseInt(`${style.getPropertyValue(`--${name}`).trim().slice(1)}ff`, 16);
    return ["fortran", "c", "typescript", "waiting", "accent"].filter((name) => shown.has(pixelOf(name)));
  }, selector);
}

/** Zooms with the wheel, each time into the half with more messages, and returns the tip of an arrow there. */
export async function zoomToArrows(page) {
  const plot = await page.locator("#diagram > canvas").boundingBox();
  const turnWheel = async (across, direction) => {
    await page.mouse.move(plot.x + across * plot.width, plot.y + plot.height / 2);
    const answered = page.waitForResponse(/\/view\?/);
    await page.mouse.wheel(0, direction * 173);
    return (await (await answered).json()).messages;
  };
  await page.locator("#diagram[aria-busy=false]").waitFor();
  for (let messages = Infinity; messages > 100;) {
    const left = await turnWheel(0.001, -1);
    await turnWheel(0.001, 1);
    messages = await turnWheel(0.999, -1);
    if (messages >= left) continue;
    await turnWheel(0.999, 1);
    messages = await turnWheel(0.001, -1);
  }
  const tip = page.locator("#diagram .tip");
  let x = 0;
  return until(async () => {
    x = (x + 7) % plot.width;
    await page.mouse.move(plot.x + x, plot.y + (plot.height * (2 + (Math.floor(x) % 5))) / 7);
    const text = await tip.textContent();
    return text.includes("tag 2") && text;
  });
}
