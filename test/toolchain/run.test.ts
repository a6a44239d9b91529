import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { isRunning } from "../daemon/client.js";
import { compile } from "../support/machine.js";
import {
  cli,
  killGroup,
  projectRoot,
  pvmTs,
  scratchFolder,
  start,
  succeed,
  until,
} from "../support/process.js";

const program = (name) => join(import.meta.dirname, "programs", name);

test("the main program has the terminal, its arguments and the exit status", async () => {
  const result = await pvmTs(["run", program("echo.c"), "--", "a b", "--help", "--", "$(x)"], {
    input: "typed\n",
  });
  expect(result).toMatchObject({ status: 7, stdout: "<a b><--help><--><$(x)> typed\n", stderr: "" });
});

test.each([
  ["the main program returns", [], () => {}, 0],
  ["Ctrl-C", ["wait"], (pid) => killGroup(pid, "SIGINT"), 130],
  ["SIGTERM to pvm-ts alone", ["wait"], (pid) => process.kill(pid, "SIGTERM"), 143],
])("no process or file is left after %s", async (_, args, interrupt, status) => {
  const [cwd, temporary] = [scratchFolder(), scratchFolder()];
  const env = { ...process.env, TMPDIR: temporary };
  const running = start(process.execPath, [cli, "run", program("stubborn.c"), "--", ...args], { cwd, env });
  await until(() => running.output.stdout.includes("\n"));
  interrupt(running.child.pid);
  expect((await running.ended).status).toBe(status);

  const pids = running.output.stdout.trim().split(" ");
  expect(pids).toHaveLength(3);
  expect(pids.filter(isRunning)).toEqual([]);
  expect([...readdirSync(cwd), ...readdirSync(temporary)]).toEqual([]);
});

const fixedForm =
  "      INCLUDE 'fpvm3.h'\n      CALL PVMFMYTID(ME)\n      IF (ME .GT. 0) PRINT '(A)', 'in'\n      END\n";
const freeForm =
  "module m\nend\nuse m\ninclude 'fpvm3.h'\ncall pvmfmytid(me)\nif (me > 0) print '(a)', 'in'\nend\n";
const oldC = '#include "pvm3.h"\nmain() { if (pvm_mytid() > 0) puts("in"); exit(0); }\n';
const cpp =
  '#include <iostream>\n#include "pvm3.h"\nint main() { if (pvm_joingroup("g") == 0) std::cout << "in\\n"; }\n';
const script =
  'import { enroll } from "pvm-ts";\nconst pvm = await enroll();\nif (pvm.tid > 0) console.log("in");\n';
const sources = { "f F for f77": fixedForm, "f90 F90": freeForm, c: oldC, "C cc cpp": cpp, "ts mjs": script };

test.each(Object.entries(sources).flatMap(([kinds, text]) => kinds.split(" ").map((kind) => [kind, text])))(
  "a .%s source runs, with CRLF endings and spaces in its path",
  async (extension, text) => {
    const cwd = join(scratchFolder(), "my 'old' code");
    const file = `the main.${extension}`;
    mkdirSync(cwd);
    writeFileSync(join(cwd, file), text.replaceAll("\n", "\r\n"));
    expect(await pvmTs(["run", file], { cwd })).toMatchObject({ status: 0, stdout: "in\n", stderr: "" });
    expect(readdirSync(cwd)).toEqual([file]);
  },
);

test("executables run, also those linked with stock PVM", async () => {
  const cwd = scratchFolder();
  const hello = join(projectRoot, "legacy-examples/hello");
  await compile(join(hello, "hello.c"), join(cwd, "hello"), { lib: "stock" });
  await succeed("gcc", [join(hello, "greeter.c"), "-o", "greeter", "-lpvm3"], { cwd });
  expect((await pvmTs(["run", "hello", "greeter"], { cwd })).stdout).toContain("answer is right");
});

test.each([
  [["nonesuch.c"], /^pvm-ts: nonesuch\.c does not exist/],
  [["notes.txt"], /^pvm-ts: notes\.txt is neither executable nor a source/],
  [["bad.c", "bad.f"], /bad\.c and .*bad\.f would both be called bad; give one as NAME=FILE/],
  [["bad.c"], /bad\.c:1:\d+: error/],
])("run %j is refused with the cause", async (args, complaint) => {
  const cwd = scratchFolder();
  for (const name of ["notes.txt", "bad.c", "bad.f"]) writeFileSync(join(cwd, name), "not a program\n");
  const { status, stdout, stderr } = await pvmTs(["run", ...args], { cwd });
  expect([status, stdout]).toEqual([1, ""]);
  expect(stderr).toMatch(complaint);
});

function withoutCompilers() {
  const folder = scratchFolder();
  symlinkSync("/usr/bin/readlink", join(folder, "readlink"));
  return { ...process.env, PATH: folder, CC: "", CXX: "", FC: "", F77: "" };
}

test.each([
  [["run", join(projectRoot, "legacy-examples/collect/collect.f")], "gfortran"],
  [["cc", "a.c"], "gcc"],
  [["c++", "a.cc"], "g++"],
])("without compilers, %j names the package in one line", async (args, name) => {
  const { status, stderr } = await pvmTs(args, { env: withoutCompilers() });
  expect(status).toBe(1);
  expect(stderr.split("\n")).toEqual([expect.stringContaining(`apt-get install ${name}`), ""]);
});

test("without compilers, a TypeScript task still runs", async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "main.ts"), script);
  expect(await pvmTs(["run", "main.ts"], { cwd, env: withoutCompilers() })).toMatchObject({
    status: 0,
    stdout: "in\n",
  });
});
