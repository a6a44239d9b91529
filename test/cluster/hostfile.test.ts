import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import {
  HostfileError,
  parseHostfile,
  parseHostLine,
  readHostfile,
} from "../../src/daemon/cluster/hostfile.js";
import { decodeText } from "../../src/text-file.js";

const SAMPLE = `# the lab
thud
sigi.cs dx=/usr/local/pvm3/lib/pvmd sp=2500 ip=10.0.0.7
* lo=guest so=pw
cubie wd="/data/my runs/é" bx=$HOME/debug id=second
& igor lo=other so=ms ep=bob/bin/$PVM_ARCH:/opt/bin
* sp=5
$thud
`;

const host = (name, options, marks = {}) => ({ name, options, deferred: false, overloaded: false, ...marks });
const PARSED = {
  hosts: [
    host("thud", {}),
    host("sigi.cs", { daemonPath: "/usr/local/pvm3/lib/pvmd", speed: 2500, address: "10.0.0.7" }),
    host("cubie", {
      login: "guest",
      startup: "pw",
      workingDirectory: "/data/my runs/é",
      debuggerPath: "$HOME/debug",
      vmid: "second",
    }),
    host(
      "igor",
      { login: "other", startup: "ms", searchPath: "bob/bin/$PVM_ARCH:/opt/bin" },
      { deferred: true },
    ),
    host("thud", { speed: 5 }, { overloaded: true }),
  ],
  defaults: { speed: 5 },
};

test.each([
  ["as typed", Buffer.from(SAMPLE)],
  ["with a byte-order mark", Buffer.from(`\ufeff${SAMPLE}`)],
  ["in UTF-16", Buffer.from(`\ufeff${SAMPLE}`, "utf16le")],
  ["with CRLF", Buffer.from(SAMPLE.replaceAll("\n", "\r\n"))],
  ["with tabs", Buffer.from(SAMPLE.replace(/ (?=..=)/g, "\t"))],
  ["with blank lines and indents", Buffer.from(SAMPLE.replaceAll("\n", " \n\n  "))],
  ["with trailing comments", Buffer.from(SAMPLE.replaceAll("\n", ' # the 19" rack\n'))],
  ["without a final newline", Buffer.from(SAMPLE.trimEnd())],
])("a hostfile saved %s gives every option and mark", (_how, bytes) => {
  const dir = mkdtempSync(join(tmpdir(), "hostfile-"));
  onTestFinished(() => rmSync(dir, { recursive: true }));
  writeFileSync(join(dir, "hosts"), bytes);
  expect(readHostfile(join(dir, "hosts"))).toEqual(PARSED);
});

test.each([
  ["a sp=fast", 'sp= takes a whole number from 1 to 1000000, not "fast"'],
  ["a sp=0", "sp= takes a whole number"],
  ["a slots=4", '"slots=4" is not an option'],
  ["a b", '"b" is not an option; a line has one host'],
  ["a ep=", "ep= has no value"],
  ['a wd="/my runs', "a quote is not closed"],
  ["ep=/bin", 'a host name or * must come before "ep=/bin"'],
  ["&", "a host name is missing"],
  ["me@a", 'write "me@a" as HOST lo=LOGIN'],
  ["-oProxyCommand", '"-oProxyCommand" is not a host name'],
  ["a;date", '"a;date" is not a host name'],
  ["a lo=$(date)", '"$(date)" is not a login name'],
  ["a ip=-x", '"-x" is not a host name or IPv4 address'],
  ["a id=../x", '"../x" is not a machine id'],
  ["a wd=x\0y", '"wd=x\\u0000y" holds a control character'],
])("%j is reported with its line", (line, mistake) => {
  expect(() => parseHostfile(`good\n\n${line}\n`, "hosts")).toThrow(`hosts:3: ${mistake}`);
});

test("all of a file's mistakes are reported at once", () => {
  expect(() => parseHostfile("a sp=x\nb\nc zz=1", "f")).toThrow(/^f:1: .*\nf:3: .*$/);
});

test("a missing file is named", () => {
  expect(() => readHostfile("/no/such/hosts")).toThrow(/cannot read the hostfile: .*\/no\/such\/hosts/);
});

test("a host added later takes its own line's options, or else the last defaults", () => {
  expect(parseHostLine("IGOR lo=third", PARSED)).toEqual(
    host("IGOR", { ...PARSED.hosts[3].options, login: "third" }),
  );
  expect(parseHostLine("new wd=/w", PARSED)).toEqual(host("new", { speed: 5, workingDirectory: "/w" }));
});

test("any text gives harmless names, or mistakes with their lines", () => {
  const piece = fc.oneof(
    fc.constantFrom(...'\n \t # * & $ " = - a b.c lo= ip= sp= ep= id= 7'.split(" "), " ", " "),
    fc.string({ unit: "binary", maxLength: 3 }),
  );
  const check = (pieces) => {
    let hosts;
    try {
      ({ hosts } = parseHostfile(pieces.join(""), "f"));
    } catch (error) {
      expect(error).toBeInstanceOf(HostfileError);
      for (const line of error.message.split("\n")) expect(line).toMatch(/^f:\d+: /);
      return;
    }
    for (const { name, options } of hosts) {
      for (const word of [name, options.login ?? "x", options.address ?? "x"])
        expect(word).toMatch(/^\w[\w.@-]*$/);
    }
  };
  fc.assert(fc.property(fc.array(piece, { maxLength: 12 }), check), { seed: 6, numRuns: 5000 });
});

test("a code page is not guessed: it may be in a comment, but not in a path", () => {
  const parse = (text) => parseHostfile(decodeText(Buffer.from(text, "latin1")), "hosts");
  expect(parse("a # Büro").hosts).toHaveLength(1);
  expect(() => parse("a\nb wd=/Büro")).toThrow(/^hosts:2: .* save the file as UTF-8$/);
});
