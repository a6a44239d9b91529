import { once } from "node:events";
import type { AddressInfo, Socket } from "node:net";
import { connect, createServer, type TLSSocket } from "node:tls";

/** Both ends prove that they hold a key; there are no certificates. A pre-shared key goes with SHA-256. */
const TLS_SETTINGS = {
  minVersion: "TLSv1.3",
  ciphers: "TLS_AES_128_GCM_SHA256:TLS_CHACHA20_POLY1305_SHA256",
} as const;

const HANDSHAKE_TIMEOUT_MS = 30_000;
/** Connections that have proved nothing yet. Past this many, the oldest makes way. */
const MAX_STRANGERS = 512;
/** The head start that each address gets on the next. */
const STAGGER_MS = 300;

export interface Endpoint {
  /** IPv4 addresses at which the daemon may be reachable, the likeliest first. */
  addresses: string[];
  port: number;
}

export interface Credentials {
  identity: string;
  key: Buffer;
}

export interface SecureServer {
  port: number;
  close(): void;
}

/** Listens on every IPv4 interface, and hands over each connection that proves the key for its identity. */
export async function listenSecurely(
  keyFor: (identity: string) => Buffer | undefined,
  accept: (socket: TLSSocket, identity: string) => void,
): Promise<SecureServer> {
  const identities = new WeakMap<TLSSocket, string>();
  const strangers = new Map<string, Socket>();
  const originOf = (socket: Socket): string => `${socket.remoteAddress}:${socket.remotePort}`;
  const server = createServer({
    ...TLS_SETTINGS,
    noDelay: true,
    handshakeTimeout: HANDSHAKE_TIMEOUT_MS,
    pskCallback(socket, identity) {
      const key = keyFor(identity);
      if (key) identities.set(socket, identity);
      return key ?? null;
    },
  });
  server.on("connection", (socket: Socket) => {
    const origin = originOf(socket);
    if (strangers.size >= MAX_STRANGERS) {
      const [[oldest, itsSocket]] = strangers;
      strangers.delete(oldest);
      itsSocket.destroy();
    }
    strangers.set(origin, socket);
    socket.once("close", () => strangers.delete(origin));
  });
  server.on("tlsClientError", (_error, socket) => socket.destroy());
  server.on("secureConnection", (socket) => {
    strangers.delete(originOf(socket));
    const identity = identities.get(socket);
    if (identity === undefined) socket.destroy();
    else accept(socket, identity);
  });
  await once(server.listen({ port: 0, host: "0.0.0.0", backlog: 4096 }), "listening");
  // Running out of descriptors in accept() costs the caller its connection, and no more.
  server.on("error", () => {});
  return {
    port: (server.address() as AddressInfo).port,
    close() {
      server.close();
      for (const socket of strangers.values()) socket.destroy();
    },
  };
}

export interface DialOptions {
  timeoutMs: number;
  localAddress?: string;
}

/**
 * Connects to the first of an endpoint's addresses that proves the key. An address that leads to some other
 * machine, as a container bridge's does, fails the proof and is passed over.
 * @throws an Error that says what became of each address.
 */
export function dial(endpoint: Endpoint, credentials: Credentials, options: DialOptions): Promise<TLSSocket> {
  const { addresses, port } = endpoint;
  return new Promise((resolve, reject) => {
    const sockets: TLSSocket[] = [];
    const failures = new Map<string, string>();
    const deadline = setTimeout(finish, options.timeoutMs);
    const stagger = setInterval(tryNext, STAGGER_MS);
    tryNext();

    function tryNext(): void {
      if (failures.size === addresses.length) return finish();
      if (sockets.length === addresses.length) return;
      const address = addresses[sockets.length];
      const socket = connectWithKey(address, port, credentials, options.localAddress);
      sockets.push(socket);
      socket.on("error", (error: NodeJS.ErrnoException) => {
        failures.set(address, error.code ?? error.message);
        tryNext();
      });
      socket.once("secureConnect", () => finish(socket));
    }

    function finish(winner?: TLSSocket): void {
      clearTimeout(deadline);
      clearInterval(stagger);
      for (const socket of sockets) {
        socket.removeAllListeners("error").on("error", () => {});
        if (socket !== winner) socket.destroy();
      }
      if (winner) return resolve(winner);
      const outcomes = addresses.map(
        (address) => `${address}:${port} ${failures.get(address) ?? "no answer"}`,
      );
      reject(new Error(outcomes.join(", ") || "no address is known"));
    }
  });
}

function connectWithKey(
  host: string,
  port: number,
  credentials: Credentials,
  localAddress?: string,
): TLSSocket {
  const socket = connect({
    ...TLS_SETTINGS,
    ...{ host, port, localAddress },
    pskCallback: () => ({ identity: credentials.identity, psk: credentials.key }),
    // A server that lacks the key could offer a certificate instead. None is trusted, whatever the environment says.
    ca: [],
    rejectUnauthorized: true,
    checkServerIdentity: (_host, certificate) =>
      certificate?.raw ? new Error("it offered a certificate instead of the machine's key") : undefined,
  });
  return socket.setNoDelay(true);
}
