import { appendFileSync, existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { generateMessages } from "../../src/generator/messages/index.js";
import { packageRoot } from "../../src/package-root.js";
import { succeed } from "../support/process.js";
import { randomSchema, schemaText } from "./random-schema.js";
import { folderWith, generate, IMPORTS } from "./support.js";

const WORK = `/**
 * Größe.
 * Second line.
 */
export interface Work extends Message<7> {
  n: Int;
  x: CountedArray<Double, 10, "n">;
}
`;

function outputsOf(schema: string | Uint8Array, others = {}): string[] {
  const dir = folderWith({ "s.ts": schema, ...others });
  const { files } = generateMessages({ schema: join(dir, "s.ts"), outDir: join(dir, "a/b") });
  return files.map((file) => readFileSync(file, "utf8"));
}

async function expectCompiles(dir: string, stem = "messages") {
  const common = ["-fsyntax-only", `-I${join(packageRoot, "include")}`];
  writeFileSync(join(dir, "use.c"), `#include <stdio.h>\n#include <stdlib.h>\n#include "${stem}.h"\n`);
  const strict = [...common, "-Wall", "-Wextra", "-Werror", "use.c"];
  await succeed("gcc", ["-std=gnu89", ...strict], { cwd: dir });
  await succeed("gcc", ["-std=c11", "-pedantic", ...strict], { cwd: dir });
  await succeed("g++", [...strict], { cwd: dir });
  const include = `      include '${stem}.inc'\n      end\n`;
  writeFileSync(join(dir, "use.f"), include);
  writeFileSync(join(dir, "use.f90"), include);
  const fortran = [...common, "-fallow-argument-mismatch", "-Werror=line-truncation", "-fopenmp"];
  await succeed("gfortran", [...fortran, "-cpp", `./${stem}.f`, `./${stem}_mod.f90`, "use.f", "use.f90"], {
    cwd: dir,
  });
  await succeed("f2c", ["-w", "-NC255", common[1], `./${stem}.f`], { cwd: dir });
}

test("a schema gives the same output however it was saved", () => {
  const text = IMPORTS + WORK;
  const clean = outputsOf(text);
  const utf16 = Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le");
  const saved = {
    bom: `\ufeff${text}`,
    crlf: text.replaceAll("\n", "\r\n"),
    utf16,
    utf16be: Buffer.from(utf16).swap16(),
    latin1: Buffer.from(text, "latin1"),
    tabs: text.replaceAll("  ", "\t"),
    blankLines: text.replaceAll(";\n", ";\n\n"),
    trailingComments: text.replaceAll(";\n", "; // note\n"),
    noFinalNewline: text.trimEnd(),
  };
  for (const [how, content] of Object.entries(saved)) expect(outputsOf(content), how).toEqual(clean);
});

test("aliases, constants, enums, inheritance and imports are only other spellings", () => {
  const plain =
    "interface Head { n: Int }\ninterface Work extends Message<7> { n: Int; x: FixedArray<Double, 3> }";
  const indirect = `
    import type * as pvm from "pvm-ts/schema";
    import { type Head, SIZE } from "./shared/head.js";
    enum Tag { Work = 7 }
    type Vector<Item> = pvm.FixedArray<Item, typeof SIZE>;
    interface Work extends Head, pvm.Message<Tag.Work> { readonly x: Vector<pvm.Double> }`;
  const head = Buffer.from(
    `\ufeff${IMPORTS}export const SIZE = 3;\nexport interface Head { n: Int }`,
    "utf16le",
  );
  expect(outputsOf(indirect, { "shared/head.ts": head })).toEqual(outputsOf(IMPORTS + plain));
});

test("interfaces that a schema passes on from another file are generated", () => {
  const gathered = 'export * from "./work";\nexport type { Int } from "pvm-ts/schema";';
  expect(outputsOf(gathered, { "work.ts": IMPORTS + WORK })).toEqual(outputsOf(IMPORTS + WORK));
});

test("check reports missing and stale files, and writes nothing", () => {
  const dir = folderWith({ "s.ts": IMPORTS + WORK });
  const options = { schema: join(dir, "s.ts"), outDir: join(dir, "out") };
  const stale = () => generateMessages({ ...options, check: true }).stale.map((file) => basename(file));
  expect(stale()).toEqual(["s.h", "s.f", "s.inc", "s_mod.f90", "s.codec.ts"]);
  expect(existsSync(options.outDir)).toBe(false);

  generateMessages(options);
  expect(stale()).toEqual([]);
  appendFileSync(join(dir, "out/s.f"), "c edited\n");
  expect(stale()).toEqual(["s.f"]);

  const headerTime = statSync(join(dir, "out/s.h")).mtimeMs;
  generateMessages(options);
  expect(stale()).toEqual([]);
  expect(statSync(join(dir, "out/s.h")).mtimeMs).toBe(headerTime);
});

test("a user's own file is never overwritten", () => {
  const dir = folderWith({ "worker.ts": IMPORTS + WORK, "worker.f": "      end\n" });
  expect(() => generateMessages({ schema: join(dir, "worker.ts"), outDir: dir })).toThrow(
    /worker\.f was not generated.*choose another --out/,
  );
  expect(readFileSync(join(dir, "worker.f"), "utf8")).toBe("      end\n");
  expect(existsSync(join(dir, "worker.h"))).toBe(false);
});

test("doc comments stay comments", async () => {
  const lines = [
    "opens /* a comment",
    "ends in a backslash \\",
    "trigraph ??/",
    "$omp parallel",
    "#error directive",
    "{{banner}} <b> & ${x} `y`",
    "separators\u2028#error\f#error\u202e",
    `${"long ".repeat(40)}${"x".repeat(63)}\\${"é".repeat(200)}`,
  ];
  const doc = `/**\n${lines.map((line) => ` * ${line}\n`).join("")} */`;
  const dir = generate(`${doc} interface Work {\n${doc} n: Int;\n/** a star *\\*/ m: Int }`);
  await expectCompiles(dir);
  for (const file of ["messages.h", "messages.f", "messages_mod.f90", "messages.codec.ts"]) {
    const text = readFileSync(join(dir, file), "utf8");
    expect(text).toContain("{{banner}} <b> & ${x} `y`");
    expect(text).not.toMatch(/[\u2028\u202e\f]|\\$/m);
  }
});

test("fields may be named like Fortran's words and the generated variables, up to the longest names", async () => {
  const names = `i j i1 info m status value packer count len min end data type real integer character call
    subroutine function result common include parameter then contains module kind h d0 e1 var in constructor`;
  const fields = names.split(/\s+/).map((name, index) => {
    const types = ["Short", "Matrix<CString<3>, 2, 2>", "Double", "FortranString<3>", "FixedArray<Float, 2>"];
    return `${name}: ${types[index % types.length]};`;
  });
  const long = (letter: string, length = 48) => letter.repeat(length);
  await expectCompiles(
    generate(`
      interface Words { ${fields.join(" ")} }
      interface ${long("R", 41)} { ${long("n")}: Long; ${long("a")}: FixedArray<CountedArray<Byte, 9, "${long("n")}">, 2> }
      interface L extends Message<2147483647> { ${long("a", 42)}: CountedArray<Byte, 1000000000> }
      interface Stop extends Message<0> {}`),
  );
});

test("a file's name need not be an identifier", async () => {
  const dir = folderWith({ "2 heat-messages.ts": `${IMPORTS}interface Stop extends Message<1> {}` });
  generateMessages({ schema: join(dir, "2 heat-messages.ts"), outDir: dir });
  await expectCompiles(dir, "2 heat-messages");
});

test("the output for a random schema passes strict compilers", async () => {
  const dir = generate(schemaText(randomSchema(99)));
  await expectCompiles(dir);
  const compilerOptions = {
    strict: true,
    noEmit: true,
    noUnusedLocals: true,
    skipLibCheck: true,
    target: "es2022",
    lib: ["es2023", "esnext.disposable"],
    module: "preserve",
    types: ["node"],
    typeRoots: [join(packageRoot, "node_modules/@types")],
    paths: { "pvm-ts": [join(packageRoot, "src/task/index.ts")] },
  };
  writeFileSync(
    join(dir, "tsconfig.json"),
    JSON.stringify({ compilerOptions, files: ["messages.codec.ts"] }),
  );
  await succeed(process.execPath, [join(packageRoot, "node_modules/typescript/bin/tsc")], { cwd: dir });
});
