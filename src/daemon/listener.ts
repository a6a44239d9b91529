import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer, type Socket } from "node:net";
import { join } from "node:path";
import { FOLDER_PREFIX } from "./address-file.js";
import type { Daemon } from "./daemon.js";
import { duplicate } from "./linux.js";
import { Session } from "./session.js";

/** A socket's whole path may have 107 bytes. */
const LONGEST_PARENT_BYTES = 80;
const BACKLOG = 4096;

/** The daemon's one socket, in a folder that only its user can enter. */
export class Listener {
  readonly path: string;
  private readonly folder: string;
  private connections = 0;

  constructor(temporaryDirectory: string) {
    const parent =
      Buffer.byteLength(temporaryDirectory) <= LONGEST_PARENT_BYTES ? temporaryDirectory : "/tmp";
    this.folder = mkdtempSync(join(parent, FOLDER_PREFIX));
    this.path = join(this.folder, "socket");
  }

  async listen(daemon: Daemon): Promise<void> {
    const server = createServer({ pauseOnConnect: true }, (socket) => this.accept(daemon, socket));
    await once(server.listen({ path: this.path, backlog: BACKLOG }), "listening");
    server.on("error", (error) => daemon.log(`cannot accept a task: ${error.message}`));
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }

  private accept(daemon: Daemon, socket: Socket): void {
    try {
      // Node has no public way to an accepted descriptor, nor to reading it into a buffer of one's own.
      const { fd } = (socket as Socket & { _handle: { fd: number } })._handle;
      Session.accept(daemon, duplicate(fd), join(this.folder, (++this.connections).toString(36)));
    } catch (error) {
      daemon.log(`cannot accept a task: ${(error as Error).message}`);
    } finally {
      socket.destroy();
    }
  }
}
