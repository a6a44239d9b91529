// Daemons inside the test's process, joined by links that it can count, stall and cut.
// Their sockets and tasks are real; the real links are tested in test/system/cluster.

import { Listener } from "../../src/daemon/listener.js";
import { createDaemon } from "../../src/daemon/services.js";
import { resolveSettings } from "../../src/daemon/settings.js";
import { Shutdown } from "../../src/daemon/shutdown.js";
import { scratchFolder, whenTestEnds } from "../support/process.js";

process.setMaxListeners(0);

/** Without `loadCluster` it cannot reach another computer, whatever it is asked. */
export async function startHost({ env = {}, ...options } = {}) {
  const dir = scratchFolder();
  const listener = new Listener(dir);
  const host = { dir, address: listener.path, log: [], printed: "", halted: false };
  const settings = resolveSettings(options, { PATH: process.env.PATH, HOME: dir, PVM_PATH: dir, ...env });
  host.daemon = createDaemon(settings, {
    socketPath: listener.path,
    log: (text) => host.log.push(text),
    warn: (text) => host.log.push(text),
    print: (lines) => (host.printed += lines),
    shutdown: () => (host.halted = true),
  });
  host.tid = host.daemon.hosts.self.tid;
  const shutdown = new Shutdown(host.daemon);
  await listener.listen(host.daemon);
  whenTestEnds(() => shutdown.signalAll("SIGKILL"));
  return host;
}

/** Starts hosts named h1, h2 and so on. Each gets `bytesSent`, `stall()`, `resume()` and `fail()`. */
export async function startHosts(...plans) {
  const hosts = await Promise.all(
    plans.map((plan, index) => {
      const name = `h${index + 1}`;
      return startHost({ hostNumber: index + 1, name, ...plan, env: { HOST: name, ...plan.env } });
    }),
  );
  hosts.forEach((host, index) => link(host, index + 1, hosts));
  for (const { daemon } of hosts) daemon.hosts.add(hosts.map((other) => other.daemon.hosts.self));
  return hosts;
}

function link(host, number, hosts) {
  const waiting = [];
  let stalled = false;
  const flush = () => {
    for (const { from, record } of stalled ? [] : waiting.splice(0))
      if (host.daemon.hosts.get(hosts[from - 1].tid)) host.daemon.peers.receive(from, record);
  };
  Object.assign(host, {
    bytesSent: 0,
    waiting,
    post: (from, record) => (waiting.push({ from, record }), setImmediate(flush)),
    stall: () => (stalled = true),
    resume: () => ((stalled = false), flush()),
    fail: () => (host.stall(), hosts.forEach((other) => other.daemon.hosts.remove(host.tid))),
  });
  host.daemon.peers.cluster = {
    send(to, parts) {
      const record = Buffer.concat(parts);
      host.bytesSent += record.length;
      hosts[to - 1].post(number, record);
    },
    queuedBytes: (to) => hosts[to - 1].waiting.reduce((bytes, { record }) => bytes + record.length, 0),
  };
}
