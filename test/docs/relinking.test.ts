import { cpSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { root } from "../support/machine.js";
import { cli, projectRoot, run, scratchFolder, succeed } from "../support/process.js";

test("the relinking guide's commands print what it shows", async () => {
  const guide = readFileSync(join(projectRoot, "docs/relinking.md"), "utf8");
  const steps = [...guide.matchAll(/```sh\n([^]*?)```\s+```text\n([^]*?)```/g)];
  expect(steps).toHaveLength(guide.split("```sh").length - 1);

  const home = scratchFolder();
  const env = { ...process.env, HOME: home, PVM_TMP: home, PATH: `${home}/bin:${process.env.PATH}` };
  onTestFinished(() => run(join(root, "lib/pvm"), [], { env, input: "halt\n" }));
  cpSync(join(projectRoot, "legacy-examples"), join(home, "examples"), { recursive: true });
  mkdirSync(join(home, "bin"));
  symlinkSync(cli, join(home, "bin/pvm-ts"));
  for (const [, commands, shown] of steps) {
    const printed = await succeed("sh", ["-ec", commands], { cwd: join(home, "examples"), env });
    for (const line of shown.trimEnd().split("\n")) expect(printed).toContain(line);
  }
}, 300_000);
