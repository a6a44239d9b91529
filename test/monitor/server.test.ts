import { once } from "node:events";
import { request } from "node:http";
import { text } from "node:stream/consumers";
import { afterAll, beforeAll, expect, test } from "vitest";
import { serveReplay } from "../../src/monitor/server/replay.js";
import { ring } from "./ring.js";

let site;
beforeAll(async () => void (site = await serveReplay(ring(3, 10), 0)));
afterAll(() => site.close());

/** Not `fetch`, which will not set the Host header. */
async function ask(path, { body, headers } = {}) {
  const sent = request(new URL(path, site.url), { method: body === undefined ? "GET" : "POST", headers }).end(
    body,
  );
  const [response] = await once(sent, "response");
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

test("the page is on loopback under a new token each time, and may load only its own files", async () => {
  expect(site.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/[0-9a-f]{32}\/$/);
  const other = await serveReplay(ring(1, 1), 0);
  other.close();
  expect(new URL(other.url).pathname).not.toBe(new URL(site.url).pathname);
  const { status, headers } = await ask("");
  expect([status, headers["content-security-policy"]]).toEqual([
    200,
    expect.stringContaining("default-src 'self'"),
  ]);
});

test.each(["/", "/main.js", "/state?firstLine=0", `/${"0".repeat(32)}/state?firstLine=0`])(
  "%s is refused for want of the token",
  async (path) => {
    expect(await ask(path)).toMatchObject({ status: 403, body: expect.stringContaining("token") });
  },
);

test.each([
  [{ host: "localhost:9000" }, 200],
  [{ host: "example.test" }, 403],
  [{ host: "localhost.example.test" }, 403],
  [{ origin: "http://example.test" }, 403],
])("with the token and the header %o, the status is %i", async (headers, status) => {
  expect((await ask("state?firstLine=0", { headers })).status).toBe(status);
});

test.each([
  [
    "view?from=0&to=1&columns=99999&firstRow=0&rowCount=1",
    undefined,
    400,
    "columns must be a whole number from 1 to 4096",
  ],
  ["view?from=1&to=1&columns=9&firstRow=0&rowCount=1", undefined, 400, "later than"],
  ["view?from=soon", undefined, 400, "from must be a number"],
  ["halt", undefined, 404, "no such page"],
  ["halt", "{", 400, "not JSON"],
  ["halt", "{}", 409, "not running"],
])("%s with the body %s is refused with its cause", async (path, body, status, cause) => {
  expect(await ask(path, { body })).toMatchObject({ status, body: expect.stringContaining(cause) });
});

test("a port that is taken is named", async () => {
  const { port } = new URL(site.url);
  await expect(serveReplay(ring(1, 1), Number(port))).rejects.toThrow(
    `cannot serve on port ${port}: it is in use`,
  );
});
