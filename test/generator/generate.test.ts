import { appendFileSync, cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageOutputs } from "../../src/generator/index.js";
import { synchronise } from "../../src/generator/outputs.js";
import { readApi } from "../../src/generator/read-api.js";
import { projectRoot, pvmTs, run, scratchFolder, succeed } from "../support/process.js";

const outputs = packageOutputs();
const STRICT = ["-std=gnu11", "-D_GNU_SOURCE", "-Wall", "-Wextra", "-Werror", "-fsyntax-only"];

/** The declarations, with one more routine and perhaps one more request. */
function apiWith(routine, request = "") {
  const folder = scratchFolder();
  cpSync(join(projectRoot, "src/api"), folder, { recursive: true });
  writeFileSync(join(folder, "routines/new.ts"), `/** New */\nexport interface New {\n${routine}\n}\n`);
  const requests = join(folder, "requests.ts");
  writeFileSync(requests, readFileSync(requests, "utf8").replace("interface Requests {", `$&\n${request}`));
  return readApi(folder);
}

test("the committed files are what `pvm-ts generate` writes", () => {
  expect(synchronise(outputs, projectRoot, true)).toEqual([]);
  const pages = outputs.map(({ path }) => path).filter((path) => path.startsWith("man/"));
  expect(
    readdirSync(join(projectRoot, "man/man3"))
      .map((page) => `man/man3/${page}`)
      .sort(),
  ).toEqual(pages.sort());
});

test("one declaration gives a routine in every language", async () => {
  const api = apiWith(
    "/** Lowers a task's priority.\n * @param by How far.\n * @request renice */\nrenice(tid: TaskId, by: Int): Status;",
    "/** Renices. */\nrenice: Exchange<typeof tags.TM_SHMCONN, { tid: number; by: number }, { status: number }>;",
  );
  const folder = scratchFolder();
  synchronise(packageOutputs(api), folder);
  const text = (path) => readFileSync(join(folder, path), "utf8");

  expect(text("include/pvm3.h")).toContain("int pvm_renice __ProtoGlarp__((int, int));");
  expect(text("include/pvm3.F90")).toContain("subroutine pvmfrenice(tid, by, info)");
  expect(text("src/native/fortran/generated/wrappers.c")).toContain("*info = pvm_renice(*tid, *by);");
  expect(text("src/native/generated/requests.c")).toContain(
    'reported("pvm_renice", request_int(TM_SHMCONN, body))',
  );
  expect(text("src/wire/generated/requests.ts")).toContain("decodeRequest(body: Body): ReniceRequest");
  expect(text("src/classic/generated/routines.ts")).toContain(
    "function pvm_renice(tid: number, by: number): number",
  );
  expect(text("man/man3/pvm_renice.3")).toContain("lowers a task's priority");
  const folders = [`-I${folder}/include`, `-I${projectRoot}/src/native`];
  await succeed("gcc", [...STRICT, ...folders, join(folder, "src/native/generated/requests.c")]);
});

test.each([
  ["/** Does. @param x It. */ f(x: Quaternion): Status;", /new\.ts:3: x has type Quaternion/],
  ["/** Does. */ f(x: Int): Status;", /new\.ts:3: x is not described/],
  ["/** Does. @param x It. */ f(x: Format): Status;", /Fortran cannot pass x.*@fortran none/],
  ["/** Does. @throws PvmOops */ f(): Status;", /f throws PvmOops, which is not an error code/],
  ["/** Does. @request pstat */ f(): Status;", /no parameter is called tid/],
])("a mistaken declaration is refused: %s", (routine, message) => {
  expect(() => packageOutputs(apiWith(routine))).toThrow(message);
});

test("a profile's folder compiles by itself, and --check notices a change", async () => {
  const out = join(scratchFolder(), "with space");
  const generate = (...more) => pvmTs(["generate", "--profile", "real-8+integer-8", "--out", out, ...more]);
  expect((await generate()).status).toBe(0);
  const sources = readdirSync(out).filter((name) => name.endsWith(".c"));
  await succeed("gcc", [...STRICT, "-I.", ...sources], { cwd: out });

  appendFileSync(join(out, "wrappers.c"), "/* edited */\n");
  const { status, stdout } = await generate("--check");
  expect(status).toBe(1);
  expect(stdout).toMatch(/^stale: .*wrappers\.c\n$/);
  expect(readFileSync(join(out, "wrappers.c"), "utf8")).toContain("edited");
});

test.each([
  [["--profile", "cray", "--out", "x"], /no Fortran profile "cray"; choose from gfortran, flang/],
  [["--profile", "upper-case+no-underscore", "--out", "x"], /spells symbols in two ways/],
  [["--profile", "flang"], /--out DIR/],
  [["a.ts", "--profile", "flang", "--out", "x"], /not both/],
])("generate %j says what is wrong", async (args, message) => {
  const { status, stderr } = await pvmTs(["generate", ...args], { cwd: scratchFolder() });
  expect(status).toBe(1);
  expect(stderr).toMatch(message);
});

test("the man pages format without a warning, and are found by their Fortran names", async () => {
  const man = join(projectRoot, "man");
  const pages = outputs.filter(({ path, text }) => path.startsWith("man/") && !text.startsWith(".so"));
  const input = pages.map(({ text }) => text).join("");
  expect(await run("groff", ["-man", "-ww", "-z", "-Tutf8"], { input })).toMatchObject({
    status: 0,
    stderr: "",
  });
  expect(await succeed("man", ["-M", man, "pvmfmcast"])).toContain(
    "call pvmfmcast(ntask, tids, msgtag, info)",
  );
});
