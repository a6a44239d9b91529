import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { formatGreeting, parseGreeting } from "../../src/daemon/cluster/greeting.js";
import { EMPTY_HOSTFILE, parseHostLine } from "../../src/daemon/cluster/hostfile.js";
import { chooseLauncher, launchProcess } from "../../src/daemon/cluster/launch.js";
import { quote, remoteCommand } from "../../src/daemon/cluster/remote-command.js";

const host = (line) => parseHostLine(line, EMPTY_HOSTFILE);
const shell = (command, env = {}) =>
  execFileSync("/bin/sh", ["-c", command], { env, encoding: "utf8", stdio: "pipe" });
const NOWHERE = { root: "/no/root", home: "/no/package", node: process.execPath, daemonPath: undefined };

/** A PVM_ROOT with an awkward name, whose pvmd prints its arguments. */
function awkwardRoot() {
  const dir = mkdtempSync(join(tmpdir(), "launch-"));
  onTestFinished(() => rmSync(dir, { recursive: true }));
  const root = join(dir, "it's; $(exit) `exit` *!");
  mkdirSync(join(root, "lib"), { recursive: true });
  writeFileSync(join(root, "lib/pvmd"), '#!/bin/sh\necho "pvmd $*"\n', { mode: 0o755 });
  return root;
}

test("a shell reads quoted words back as they were", () => {
  const word = fc.string({ unit: fc.constantFrom(..."'\"\\$`!*?;&|<>(){}~# \n=-a/") });
  const words = fc.sample(word, { seed: 6, numRuns: 1000 });
  expect(shell(`printf '%s\\0' ${words.map(quote).join(" ")}`).split("\0")).toEqual([...words, ""]);
});

test("a host runs the master's root, or else its own, or says what is missing", () => {
  const root = awkwardRoot();
  expect(shell(remoteCommand(host("b"), { ...NOWHERE, root }))).toBe("pvmd -s -nb\n");
  expect(shell(remoteCommand(host("b"), NOWHERE), { PVM_ROOT: root })).toBe("pvmd -s -nb\n");
  expect(() => shell(remoteCommand(host("b"), NOWHERE))).toThrow("pvm-ts is not at /no/package on this host");
});

test("a host that has the package but not the master's root asks the package for one", () => {
  const root = awkwardRoot();
  mkdirSync(join(root, "dist/cli"), { recursive: true });
  writeFileSync(
    join(root, "dist/cli/main.js"),
    `if (process.argv[2] === "root") console.log(${JSON.stringify(root)})`,
  );
  expect(shell(remoteCommand(host("b"), { ...NOWHERE, home: root }))).toBe("pvmd -s -nb\n");
});

test("dx= expands the remote host's variables and runs nothing else", () => {
  const root = awkwardRoot();
  const env = { R: root, L: "li", HOME: root };
  for (const path of ["$R/lib/pvmd", "${R}/${L}b/pvmd", "~/lib/pvmd", `${root}/lib/pvmd`]) {
    expect(shell(remoteCommand(host(`b dx="${path}"`), NOWHERE), env)).toBe("pvmd -s -nb\n");
  }
});

test("PVM_RSH comes first, then srun for an allocated node, then ssh", () => {
  const words = (line, rsh, nodes) => {
    const { program, args } = chooseLauncher(host(line), "CMD", rsh, nodes);
    return [program, ...args].join(" ");
  };
  expect(words("b lo=me", "rsh", ["b"])).toBe("rsh b -l me CMD");
  expect(words("b ip=b-fast", "ssh -q", [])).toBe("ssh -q b-fast CMD");
  expect(words("b", undefined, ["a", "b"])).toMatch(/^srun --nodelist=b .* exec CMD$/);
  expect(words("c lo=me", undefined, ["b"])).toBe("ssh -T -x -o BatchMode=yes -l me -- c CMD");
  expect(words("c so=pw", undefined, [])).toBe("ssh -T -x -- c CMD");
});

test("a greeting is found among a login script's chatter", async () => {
  const greeting = { addresses: ["10.1.2.3", "10.4.5.6"], port: 4000, joinKey: randomBytes(16) };
  const args = ["-c", `echo Welcome; printf 'no newline'; echo '${formatGreeting(greeting)}'`];
  const launch = launchProcess({ program: "/bin/sh", args, interactive: false }, {}, () => {});
  expect(parseGreeting(await launch.greeting)).toEqual(greeting);
});

test("a failed launcher is named, with what it printed", async () => {
  const start = (program, ...args) =>
    launchProcess({ program, args, interactive: false }, {}, () => {}).greeting;
  await expect(start("/bin/sh", "-c", "echo no entry >&2; exit 3")).rejects.toThrow(
    "sh ended with status 3: no entry",
  );
  await expect(start("/no/such/rsh")).rejects.toThrow(/rsh could not be run .*ENOENT/);
});

test("stock's greeting is a version mismatch, and a cut one is refused", () => {
  const code = (name) => expect.objectContaining({ code: name });
  expect(() => parseGreeting("ddpro<2316> arch<LINUX64> ip<7f000003:ac15> mtu<4080>")).toThrow(
    code("PvmBadVersion"),
  );
  expect(() => parseGreeting("ddpro<9001> ip<10.0.0.1> port<99> key<12ab")).toThrow(code("PvmCantStart"));
});
