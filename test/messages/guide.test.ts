import { appendFileSync, cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { projectRoot, pvmTs, scratchFolder } from "../support/process.js";
import { folderWith, IMPORTS } from "./support.js";

const guide = readFileSync(join(projectRoot, "docs/messages.md"), "utf8");

/** Runs `pvm-ts` command lines in turn, and gives the last one's output. */
async function runAll(commands: string[], cwd: string, env = {}): Promise<string> {
  let output = "";
  for (const command of commands) {
    const result = await pvmTs(command.split(" "), { cwd, env: { ...process.env, ...env } });
    expect(result.status, `${command}\n${result.stderr}`).toBe(0);
    output = result.stdout;
  }
  return output;
}

test.each(["", "-fdefault-integer-8 -fdefault-real-8"])(
  "the guide's programs print what it says (FFLAGS=%s)",
  async (FFLAGS) => {
    const listings = [...guide.matchAll(/^`([\w.]+)`:\n\n```\w+\n(.*?)^```/gms)];
    const session = /```console\n(.*?)```/s.exec(guide)![1];
    const commands = session.match(/(?<=^\$ pvm-ts ).*/gm)!;
    const dir = folderWith(Object.fromEntries(listings.map(([, name, code]) => [name, code])));
    expect(await runAll(commands, dir, { FFLAGS })).toBe(session.replace(/^\$.*\n/gm, ""));
  },
);

test("a refused schema prints what the guide says", async () => {
  const cwd = folderWith({ "messages.ts": `${IMPORTS}\ninterface Work {\n  n: number;\n}\n` });
  const { status, stderr } = await pvmTs(["generate", "messages.ts", "--out", "out"], { cwd });
  expect(status).toBe(1);
  expect(stderr).toContain(/```text\n(.*\n)```/.exec(guide)![1]);
});

test("the example drives the untouched Fortran solver, and --check sees its schema change", async () => {
  const cwd = scratchFolder();
  cpSync(join(projectRoot, "examples/schema"), cwd, { recursive: true });
  const commands = readFileSync(join(cwd, "master.ts"), "utf8").match(/(?<=^\/\/ +pvm-ts ).*/gm)!;
  expect(await runAll(commands, cwd)).toBe(
    "three unknowns: 2.000 3.000 -1.000\nneeds a pivot: 0.250 1.500\nparallel lines: singular at column 2\n",
  );

  const check = () => pvmTs([...commands[0].split(" "), "--check"], { cwd });
  expect(await check()).toMatchObject({ status: 0 });
  appendFileSync(join(cwd, "messages.ts"), "export interface Extra { n: Int }\n");
  const { status, stdout, stderr } = await check();
  expect(status).toBe(1);
  expect(stdout + stderr).toContain("generated/messages.h");
});
