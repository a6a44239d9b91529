// A web server for one user: on loopback, under a secret path, and deaf to other sites' pages.

import { randomBytes, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { messageOf } from "../../message-of.js";

/** Any port will do, because a tunnel may change it. What matters is that no outside name leads here. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;
const LONGEST_BODY = 1 << 16;
const HEADERS = {
  "cache-control": "no-store",
  "content-security-policy":
    "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  "referrer-policy": "same-origin",
  "x-content-type-options": "nosniff",
};

/** A request that is refused. Its message is shown to the user. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export interface Reply {
  type: string;
  body: string | Buffer;
}

/** By method and path below the token, as in `GET state`. `fields` are the query, or the JSON that was posted. */
export type Routes = ReadonlyMap<string, (fields: Record<string, unknown>) => Reply | Promise<Reply>>;

export interface Site {
  /** With the token. */
  url: string;
  close(): void;
}

export async function serve(routes: Routes, port: number): Promise<Site> {
  const prefix = `/${randomBytes(16).toString("hex")}/`;
  const server = createServer(async (request, response) => {
    const send = (status: number, { type, body }: Reply): void =>
      void response.writeHead(status, { ...HEADERS, "content-type": `${type}; charset=utf-8` }).end(body);
    try {
      send(200, await answer(request, prefix, routes));
    } catch (error) {
      const body = messageOf(error);
      send(error instanceof Refusal ? error.status : 500, { type: "text/plain", body });
    }
  });
  await once(server.listen(port, "127.0.0.1"), "listening").catch((error: NodeJS.ErrnoException) => {
    throw new Error(
      `cannot serve on port ${port}: ${error.code === "EADDRINUSE" ? "it is in use" : error.message}`,
    );
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${prefix}`,
    close: () => server.close().closeAllConnections(),
  };
}

async function answer(request: IncomingMessage, prefix: string, routes: Routes): Promise<Reply> {
  const { method, url = "", headers } = request;
  if (!LOOPBACK_HOST.test(headers.host ?? ""))
    throw new Refusal(403, "The monitor answers only as 127.0.0.1 or localhost.");
  if (headers.origin !== undefined && headers.origin !== `http://${headers.host}`)
    throw new Refusal(403, "The monitor answers only its own page.");
  const offered = Buffer.from(url).subarray(0, prefix.length);
  if (offered.length !== prefix.length || !timingSafeEqual(offered, Buffer.from(prefix)))
    throw new Refusal(403, "Use the whole address that pvm-ts printed, with its token and its last slash.");

  const [path, query] = url.slice(prefix.length).split("?");
  const route = routes.get(`${method} ${path}`);
  if (!route) throw new Refusal(404, "There is no such page.");
  return route(method === "POST" ? await readJson(request) : Object.fromEntries(new URLSearchParams(query)));
}

async function readJson(request: IncomingMessage): Promise<Record<string, unknown>> {
  if (!(Number(request.headers["content-length"]) <= LONGEST_BODY))
    throw new Refusal(413, `A request must state its length, of at most ${LONGEST_BODY} bytes.`);
  const body = await text(request);
  try {
    return { ...JSON.parse(body) };
  } catch {
    throw new Refusal(400, "The request is not JSON.");
  }
}
