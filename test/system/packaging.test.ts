import {
  chmodSync,
  chownSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { projectRoot, run, succeed } from "../support/process.js";

const NOBODY = 65534;
const SLOW = 600_000;
const top = mkdtempSync(join(tmpdir(), "pvm-test-"));
const repository = join(top, "repository");
const heat = ["heat.f", "heatf.f", "heatc.c", "heatts.ts"];
// What `npm run` exports would aim the inner npm at this project.
const npmEnv = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(config_local|package|lifecycle)/.test(name)),
);

const typedUse = `import { enroll, PvmError } from "pvm-ts";
import { pvm_mytid } from "pvm-ts/classic";
import type {} from "pvm-ts/schema";

await using pvm = await enroll();
const classicTid: number = pvm_mytid();
// @ts-expect-error: the declarations are real, not any
const wrong: string = pvm.tid;
console.log(classicTid > 0 && classicTid !== Number(wrong), PvmError.name);
`;

beforeAll(async () => {
  chmodSync(top, 0o755);
  // A repository of the working tree, so that uncommitted changes are tested too.
  const files = await succeed("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
    cwd: projectRoot,
  });
  for (const file of files.split("\0").filter(Boolean))
    cpSync(join(projectRoot, file), join(repository, file));
  const git = (...args) =>
    succeed("git", ["-c", "user.name=test", "-c", "user.email=test@localhost", ...args], { cwd: repository });
  await git("init");
  await git("add", ".");
  await git("commit", "-m", "Everything");
  // Node itself may be in a home folder that another user cannot enter.
  mkdirSync(join(top, "bin"));
  cpSync(process.execPath, join(top, "bin/node"));
}, SLOW);

afterAll(() => rmSync(top, { recursive: true, force: true }));

async function packedTarball() {
  symlinkSync(join(projectRoot, "node_modules"), join(repository, "node_modules"));
  await succeed("npm", ["pack", "--pack-destination", top], { cwd: repository, env: npmEnv, timeout: SLOW });
  return join(
    top,
    readdirSync(top).find((name) => name.endsWith(".tgz")),
  );
}

describe.each([
  ["npm pack", packedTarball],
  ["a git URL", () => `git+file://${repository}`],
])("installed from %s, read-only, for another user, in a path with spaces", (origin, specifier) => {
  const cwd = join(top, `app from ${origin}`);
  const home = join(top, `home for ${origin}`);
  const asUser = (args) =>
    run(join(cwd, "node_modules/.bin/pvm-ts"), args, {
      cwd,
      uid: NOBODY,
      gid: NOBODY,
      env: { HOME: home, PATH: `${top}/bin:/usr/bin:/bin` },
      timeout: SLOW,
    });

  beforeAll(async () => {
    for (const folder of [cwd, home]) mkdirSync(folder);
    chownSync(home, NOBODY, NOBODY);
    writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
    writeFileSync(join(cwd, "typed.ts"), typedUse);
    cpSync(join(projectRoot, "legacy-examples/heat"), cwd, { recursive: true });
    const install = ["install", "--prefer-offline", "--no-audit", "--no-fund", await specifier()];
    await succeed("npm", install, { cwd, env: npmEnv, timeout: SLOW });
    await succeed("chmod", ["-R", "a+rX,a-w", cwd]);
  }, SLOW);

  test("two first runs race, and both get the answer", { timeout: SLOW }, async () => {
    const results = await Promise.all([1, 2].map(() => asUser(["run", ...heat, "--", "50"])));
    for (const { stdout, stderr } of results) expect(stdout, stderr).toContain("heat: answer is right");
    const cache = dirname((await asUser(["root"])).stdout);
    expect(readdirSync(cache).filter((name) => name.startsWith("root-"))).toHaveLength(1);
  });

  test("the entry points import, with their types", async () => {
    const options = ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2022", "--types", "node"];
    await succeed(join(projectRoot, "node_modules/.bin/tsc"), [...options, "typed.ts"], { cwd });
    expect(await asUser(["run", "typed.ts"])).toMatchObject({ status: 0, stdout: "true PvmError\n" });
  });

  test("the generator finds its declarations and templates", async () => {
    const generated = await asUser(["generate", "--profile", "f2c", "--out", join(home, "out")]);
    expect(generated.status, generated.stderr).toBe(0);
    expect(readdirSync(join(home, "out"))).not.toEqual([]);
  });
});
