import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseSpawnLine } from "../../src/console/commands/spawn.js";
import { CommandError, splitWords } from "../../src/console/words.js";
import { root, startMachine } from "../support/machine.js";
import { cli, projectRoot, until } from "../support/process.js";

const pvm = join(root, "lib/pvm");
const machineWithTools = () => startMachine({ env: { PVM_PATH: "$HOME:/usr/bin" } });
const say = async (machine, ...lines) => (await machine.run(pvm, [], { input: lines.join("\n") })).stdout;

/** Gives the console commands, and ends its input only once `last` has appeared. */
async function sayAndAwait(machine, lines, last) {
  const { child, output, ended } = machine.start(pvm);
  child.stdin.write(`${lines.join("\n")}\n`);
  await until(() => output.stdout.includes(last));
  child.stdin.end();
  return (await ended).stdout;
}

test("tables have stock's columns, to the character", async () => {
  const lines = [
    "conf",
    "mstat localhost x.invalid",
    "pstat 40099",
    "ps",
    "ps -l",
    "jobs -l",
    "trace",
    "trace buf",
    "trace opt",
  ];
  const stock = await startMachine({ daemon: "stock" });
  const theirs = (await stock.run("/usr/bin/pvm", [], { input: `${lines.join("\n")}\necho end\n` })).stdout;
  const upToEnd = (text) => text.slice(0, text.indexOf("pvm> echo end"));
  expect(upToEnd(await say(await startMachine(), ...lines, "echo end"))).toBe(upToEnd(theirs));
  expect(upToEnd(theirs)).toContain("FLAG 0x COMMAND");
});

test("no piped command is lost, after an empty line, a comment or a long line", async () => {
  const long = "x".repeat(5000);
  const said = await say(
    await startMachine(),
    "",
    "# note",
    "alias a b",
    "alias b a",
    "a",
    `echo ${long}`,
    "echo last",
  );
  expect(said).toContain(`\n${long}\npvm> echo last\nlast\n`);
});

test("output is shown without waiting for a command, and may replace or extend a file", async () => {
  const machine = await machineWithTools();
  const file = join(machine.dir, "out");
  writeFileSync(file, "old\n");
  await sayAndAwait(machine, ["spawn ->out echo one"], "[1] finished");
  await sayAndAwait(machine, ["spawn ->>out -:/usr pwd"], "[1] finished");
  expect(readFileSync(file, "utf8").replace(/\[.*\] /g, "")).toBe("one\nEOF\n/usr\nEOF\n");
});

test("halt gives status 0, also through pvm-ts console", async () => {
  const machine = await startMachine();
  expect((await machine.run(process.execPath, [cli, "console"], { input: "halt\n" })).status).toBe(0);
});

test("the console ends, and says why, when its daemon is killed", async () => {
  const machine = await startMachine();
  const { output, ended } = machine.start(pvm);
  await until(() => output.stdout.includes("pvm> "));
  process.kill(machine.pid, "SIGKILL");
  expect(await ended).toMatchObject({ status: 1, stderr: "pvm: the daemon has ended\n" });
});

test("a persistent entry outlives its console, until a reset", async () => {
  const machine = await startMachine();
  await say(machine, "put kept 1 7", "put dropped 0 7");
  expect(await say(machine, "names ep")).toContain("<kept>:\n\tindex=0 owner=0x0/0 flags=0x1\n");
  expect(await say(machine, "reset", "names")).not.toMatch(/kept|dropped/);
});

test.each(["ours", "stock"])("spawn -@ writes the chosen events of a task linked with %s", async (lib) => {
  const machine = await startMachine();
  for (const name of ["hello", "greeter"])
    await machine.build(join(projectRoot, `legacy-examples/hello/${name}.c`), { lib });
  const said = await sayAndAwait(
    machine,
    ["trace - *", "trace send", "spawn -@events hello"],
    "[1] finished",
  );
  const events = readFileSync(join(machine.dir, "events"), "utf8");
  expect(said).toContain("hello: answer is right");
  expect(events.match(/^"send\(0\.\d\)" \{ \d+, \d+, \d+,/gm)).toHaveLength(2);
  expect(events).toMatch(/^"newtask\(0\)" .*\[8\] \{ "greeter" \} \};;$/m);
  expect(events).not.toContain("recv");
});

test.each([
  ["UTF-8 with a mark", (text) => Buffer.from(`\ufeff${text}`)],
  ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["big-endian UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
])(".pvmrc in %s runs, and a mistake is given with its line", async (_, encode) => {
  const machine = await startMachine();
  writeFileSync(join(machine.dir, ".pvmrc"), encode("alias\tg echo grüß # greet\r\n\r\nfrob\r\ng dich"));
  expect(await say(machine)).toContain(`${machine.dir}/.pvmrc:3: frob: not found\ngrüß dich\n`);
});

test("a code page is not guessed: it may be in a comment of .pvmrc, but not in a word", async () => {
  const machine = await startMachine();
  writeFileSync(join(machine.dir, ".pvmrc"), "echo plain # grüß\necho grüß\n", "latin1");
  expect(await say(machine)).toMatch(/^plain\n\S+\.pvmrc:2: .* save the file as UTF-8$/m);
});

test("on a terminal, Tab completes and the up arrow recalls a line of the last session", async () => {
  const machine = await startMachine();
  async function type(...steps) {
    const { child, output, ended } = machine.start("script", ["-qec", pvm, "/dev/null"], {
      env: { TERM: "xterm" },
    });
    for (const [keys, awaited] of [["", "pvm> "], ...steps]) {
      child.stdin.write(keys);
      await until(() => output.stdout.includes(awaited));
    }
    child.stdin.write("\x04");
    return (await ended).status;
  }
  expect(await type(["mst\t", "mstat "], ["lo\t", "localhost"], ["\r", "localhost  ok"])).toBe(0);
  expect(await type(["\x1b[A", "mstat localhost"], ["\r", "localhost  ok"])).toBe(0);
});

const noise = fc.string({ unit: fc.constantFrom(..." \t\"'\\#->@?:=0179aZ\0é"), maxLength: 40 });

test("any line parses, or is refused in words", () => {
  fc.assert(
    fc.property(noise, (line) => {
      try {
        expect(parseSpawnLine(splitWords(line)).file).toBeTypeOf("string");
      } catch (error) {
        expect(error).toBeInstanceOf(CommandError);
      }
    }),
    { seed: 3, numRuns: 3000 },
  );
});

test("quoted words come back exactly", () => {
  const quote = (word) => `'${word.replaceAll("'", `'"'"'`)}'`;
  fc.assert(
    fc.property(
      fc.array(noise),
      (words) => void expect(splitWords(words.map(quote).join(" "))).toEqual(words),
    ),
    { seed: 4 },
  );
});

test("the console outlives commands with random arguments", async () => {
  // Not add, which would try the network, nor those that end the console.
  const names =
    "alias conf delete echo getopt help jobs kill mstat names ps pstat put reset setopt sig spawn trace".split(
      " ",
    );
  const lines = fc.sample(fc.tuple(fc.constantFrom(...names), noise), { seed: 5, numRuns: 500 });
  const said = await say(await startMachine(), ...lines.map((words) => words.join(" ")), "version");
  expect(said).toMatch(/3\.4\.6\n.*\npvmd still running\.\n$/);
  expect(said).not.toMatch(/is not a function|Cannot read prop/);
});
