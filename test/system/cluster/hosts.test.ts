import { join } from "node:path";
import { expect, test } from "vitest";
import { compile, root } from "../../support/machine.js";
import { projectRoot } from "../../support/process.js";
import { programs, useCluster } from "./rig/machine.js";
import { GUEST } from "./rig/network.js";

// Each host's own name is loopback to it. The master a has two networks, and d is on the second alone.
const cluster = useCluster([
  { name: "a", networks: [1, 2] },
  { name: "b" },
  { name: "c" },
  { name: "d", networks: [2] },
]);
const listeners = (name) => cluster.box(name).script("ss -Hltun 'sport != 22'");
const names = (spawned) => spawned.split(", ").map((about) => about.split(" ")[0]);

test("hosts are added, deleted and added again, with notices", async () => {
  const { ask, probe } = await cluster.start();
  expect(await listeners("a")).toBe("");
  await ask("watch-hosts");
  expect(await ask("add b,c sp=2000")).toBe("2: b c");
  expect(await ask("hosts-added")).toBe("b c");
  expect(await ask("hosts")).toBe("a:1000 b:1000 c:2000");
  expect(await cluster.probe("b").ask("hosts")).toBe("a:1000 b:1000 c:2000");
  expect(await listeners("a")).toBe("");

  await ask("spawn 1 1 b");
  await ask("watch 0");
  expect(await ask("delete b,a,nowhere")).toBe("1: 0 -2 -6");
  expect([await ask("task-gone"), await ask("host-gone")]).toEqual(["b", "b"]);
  expect([await ask("mstat b"), await ask("mstat c")]).toEqual(["-6", "0"]);
  await cluster.expectClean(["b"]);

  await ask("spawn 1 1 c");
  expect(await ask("add-from 1 b")).toBe("b");
  expect(await ask("hosts")).toBe("a:1000 c:2000 b:1000");
  probe.process.type("halt");
  await cluster.expectClean();
});

test("a failed add gives its code, and the log names the step and the remote error", async () => {
  const { ask } = await cluster.start("b\n");
  await cluster.network.drop("d", "tcp dport != 22 tcp flags syn", "tcp sport != 22");
  const lines = ["b", "a", "nowhere", "c dx=/no/pvmd", "-oBad", "also-b ip=b", "c2 ip=c lo=nobody-here", "d"];
  expect(await ask(`add ${lines.join(",")}`)).toBe("0: -28 -28 -6 -29 -2 -28 -29 -29");
  const log = await cluster.log();
  expect(log).toMatch(/cannot add c: ssh ended with status 127: .*\/no\/pvmd: not found/);
  expect(log).toMatch(/cannot add nowhere: the name nowhere has no address, and ssh .*resolve/);
  expect(log).toMatch(/cannot add also-b: its daemon refused to start: .*already/);
  expect(log).toMatch(/cannot add c2: ssh ended with status 255: .*Permission denied/);
  expect(log).toMatch(/cannot add d: its daemon started, but cannot be reached: 198\.18\.2\.4:\d+ no answer/);
  expect(await ask("hosts")).toBe("a:1000 b:1000");
  await cluster.expectClean(["c", "d"]);
});

test("a hostfile's options take effect, with variables expanded on each host", async () => {
  const { network, bin } = cluster;
  const odd = "it's $(odd); too";
  network.write(`home/${odd}/b-only/probe`, `#!/bin/sh\nexec ${bin}/probe\n`, 0o755);
  network.write("home/own-pvmd", `#!/bin/sh\necho used >"$PVM_TMP/dx"; exec ${root}/lib/pvmd "$@"\n`, 0o755);
  const { ask } = await cluster.start(
    [
      "a sp=10 wd=/usr",
      `* wd=$PVM_TMP sp=20`,
      `fast ip=b ep="$HOME/${odd}/b-only" wd="$HOME/${odd}" sp=30 id=other`,
      "&c dx=$HOME/own-pvmd",
      "$twin ip=b",
    ].join("\n"),
  );
  expect(await ask("hosts")).toBe("a:10 fast:30 twin:20");
  expect(await ask("spawn 1 1 a")).toBe("a uid 0 in /usr");
  expect(await ask("spawn 1 1 fast")).toBe(`b uid 0 in ${network.home}/${odd}`);
  expect(await cluster.probe("b", { PVM_VMID: "other" }).ask("mstat fast")).toBe("0");
  expect(await ask("add c,d")).toBe("2: c d");
  expect(await cluster.box("c").script('cat "$PVM_TMP/dx"')).toBe("used\n");
  expect(await ask("spawn 1 1 d")).toBe(`d uid 0 in ${network.local}`);
});

test("a mistake in a hostfile stops pvmd, with its line", async () => {
  const file = cluster.network.write("bad-hosts", "b\nc speed=3\n");
  const { status, stderr } = await cluster.master.run([join(root, "lib/pvmd"), file]);
  expect(stderr).toContain(`${file}:2: "speed=3" is not an option`);
  expect(status).toBe(1);
  await cluster.expectClean();
});

test("the console starts a hostfile's hosts, adds, deletes and halts", async () => {
  const file = cluster.network.write("console-hosts", "b\n");
  const input = "add c d\ndelete d\nadd nowhere\nconf\nhalt\n";
  const { stdout } = await cluster.master.run([join(root, "lib/pvm"), file], { input, env: cluster.env });
  expect(stdout).toMatch(
    /2 successful[^]*1 successful[^]*3 hosts, 1 data format[^]* a +40000 [^]* b [^]* c /,
  );
  expect(stdout).toContain("the name nowhere has no address");
  await cluster.expectClean();
});

test("PVM_RSH gets the host, the login and one command, and no key is in any command line or log", async () => {
  const { network } = cluster;
  const script = `#!/bin/bash\necho "$1 $2 $3 $#" >"$HOME/rsh-args"\nssh "$@" | tee "$HOME/rsh-output"\n`;
  const { ask } = await cluster.start("b lo=root\n", {
    env: { PVM_RSH: network.write("my rsh", script, 0o755) },
  });
  expect(await ask("hosts")).toBe("a:1000 b:1000");
  expect(await cluster.master.script('cat "$HOME/rsh-args"')).toBe("b -l root 4\n");
  expect(await cluster.master.script('cat "$HOME/rsh-output"')).toMatch(/key<[0-9a-f]{32}>/);
  for (const name of ["a", "b"]) {
    const visible = await cluster.box(name).script('ps -eww e; cat "$PVM_TMP"/pvml.*');
    expect(visible).not.toMatch(/[0-9a-f]{32}/);
  }
});

test("so=ms prints a command for the user, and takes the new daemon's line", async () => {
  const { ask, pvmd } = await cluster.start();
  const added = ask("add b so=ms");
  const [, command] = await pvmd.printed(/Login to "b" and type:\n(.*)\nType response:/);
  const [line] = await cluster
    .box("b")
    .start(["sh", "-c", command])
    .printed(/ddpro.*(?=\n)/);
  pvmd.type(line);
  expect(await added).toBe("1: b");
  expect(names(await ask("spawn 1 1 b"))).toEqual(["b"]);
});

test("so=pw lets ssh ask for a password on pvmd's terminal, and lo= logs in as another user", async () => {
  const { network } = cluster;
  // The guest may not be allowed into the folders above Node or this checkout, so b also shows them elsewhere.
  const view = "/run/view";
  await cluster.box("b").script(
    `mkdir -p "$1"/{dist,node_modules}; cd "$1"; touch node; mount --bind "$2" node
    for folder in dist node_modules; do mount --bind "$3/$folder" $folder; done`,
    view,
    process.execPath,
    projectRoot,
  );
  const run = `PVM_ARCH=GUEST exec ${view}/node ${view}/dist/pvmd.cjs "$@"`;
  const dx = network.write("guest-pvmd", `#!/bin/sh\n${run}\n`, 0o755);
  const file = network.write("pw-hosts", `b lo=${GUEST.login} so=pw dx=${dx} ep=${cluster.bin}\n`);
  const terminal = cluster.master.start(
    ["script", "-qec", 'exec "$PVM_ROOT/lib/pvmd" "$FILE"', "/dev/null"],
    {
      env: { ...cluster.env, FILE: file },
    },
  );
  await terminal.printed(/password:/);
  terminal.type(GUEST.password);
  const probe = cluster.probe("a");
  await probe.ask("add a");
  expect(await probe.ask("spawn 2 2 GUEST")).toMatch(
    new RegExp(`^b uid ${GUEST.uid} .*, b uid ${GUEST.uid} `),
  );
  expect(names(await probe.ask("spawn 2 34 GUEST"))).toEqual(["a", "a"]);
});

test("a registered hoster starts the daemons instead", async () => {
  const hoster = await compile(join(programs, "hoster.c"), join(cluster.bin, "probe-hoster"));
  const { ask } = await cluster.start();
  const running = cluster.master.start([hoster]);
  await running.printed(/registered/);
  expect(await ask("add b lo=root so=custom,c so=refuse")).toBe("1: b -29");
  expect(running.stdout).toBe("registered\nroot@b custom\nc refuse\n");
  expect(names(await ask("spawn 1 1 b"))).toEqual(["b"]);
});

test("-n chooses the master's address", async () => {
  const { ask } = await cluster.start("d\n", { args: ["-n198.18.2.1"] });
  expect(await ask("hosts")).toBe("198.18.2.1:1000 d:1000");
  expect(await cluster.box("d").script("ss -Htn state established 'sport != 22'")).toContain("198.18.2.1:");
});

test("hosts that cannot reach each other talk through the master", async () => {
  const { ask } = await cluster.start("b\nd\n");
  await ask("spawn 1 1 b");
  await ask("spawn 1 1 d");
  await ask("direct 0");
  await ask("stream 0 1 500");
  expect(await ask("answer 1")).toBe("500");
});
