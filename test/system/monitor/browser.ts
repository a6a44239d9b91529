import { execFileSync } from "node:child_process";
import { chromium } from "playwright-core";

/** Starts the `chromium` on the PATH, or the browser that CHROMIUM names. */
export function launchBrowser() {
  const executablePath =
    process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** `problems` collects the page's errors, and any request that leaves its server. */
export async function openPage(browser, url, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 860 }, ...options });
  const problems = [];
  page.setDefaultTimeout(60_000);
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => {
    // A refused action is logged as a failure to load.
    if (message.type() === "error" && !message.text().startsWith("Failed to load"))
      problems.push(message.text());
  });
  page.on(
    "request",
    (request) => request.url().startsWith(url) || problems.push(`asked for ${request.url()}`),
  );
  await page.goto(url);
  await page.locator("#caption", { hasText: "message" }).waitFor();
  return { page, problems };
}
