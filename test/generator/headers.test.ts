import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { projectRoot, scratchFolder, succeed } from "../support/process.js";

const OURS = join(projectRoot, "include");
const STOCK = "/usr/include";
const SYSTEM = "#include <stddef.h>\n#include <stdio.h>\n#include <sys/time.h>\n";
const PVM = "#define PVM33COMPAT\n#include <pvm3.h>\n#include <pvmtev.h>\n#include <pvmproto.h>\n";
const program = (name) => join(import.meta.dirname, "programs", name);

/** What pvmproto.h says of the inside of stock's daemon, which no program can use. */
const DAEMON_INTERNALS = /^(DD(?!PROTOCOL)|DM_SLCONF_|FF|PVMD[A-Z]+$|MAXHDR|TDSOCKNAME|mca$)/;

const preprocess = (input, ...flags) => succeed("gcc", ["-E", "-P", ...flags, "-xc", "-"], { input });
const firstGroups = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);

async function printedBy(compiler, name, source, include, flags = []) {
  const folder = scratchFolder();
  writeFileSync(join(folder, name), source);
  await succeed(compiler, [`-I${include}`, ...flags, name], { cwd: folder });
  const lines = (await succeed(join(folder, "a.out"))).trim().split("\n");
  return Object.fromEntries(lines.map((line) => line.split(" = ")));
}

test("every constant, struct layout and prototype is stock's", async () => {
  const constantsOf = async (input) => firstGroups(await preprocess(input, "-dM"), /^#define (\w+) \S/gm);
  const system = new Set(await constantsOf(SYSTEM));
  const constants = (await constantsOf(SYSTEM + PVM)).filter(
    (name) => !system.has(name) && !DAEMON_INTERNALS.test(name),
  );
  const declarations = await preprocess(SYSTEM + PVM);
  const functions = firstGroups(declarations, /\b([Pp]vm\w+) *\(/g);
  const structs = [...declarations.matchAll(/struct ([Pp]vm\w+)\s*\{([^}]*)\}/g)];
  expect([constants.length > 450, functions.length > 100, structs.length]).toEqual([true, true, 7]);

  const facts = [
    ...constants.flatMap((name) => [name, `typeid(${name}).name()`]),
    ...functions.map((name) => `typeid(decltype(${name})).name()`),
    ...structs.flatMap(([, struct, body]) => [
      `sizeof(${struct})`,
      ...firstGroups(body, /(\w+);/g).flatMap((field) => [
        `offsetof(${struct}, ${field})`,
        `typeid(decltype(${struct}::${field})).name()`,
      ]),
    ]),
    "sizeof(Pvmtmask)",
    "PvmMboxDirectIndex(77)",
    "PvmMboxDirectIndexOf(PvmMboxDirectIndex(77) | PvmMboxMaxFlag)",
    "mask()",
  ];
  const source = `${SYSTEM}${PVM}#include <iostream>\n#include <typeinfo>
    const char *mask() {
      static Pvmtmask m;
      TEV_MASK_INIT(m) TEV_MASK_SET(m, TEV_SEND); TEV_MASK_SET(m, TEV_RECV); TEV_MASK_SET(m, TEV_MAX);
      if (TEV_MASK_CHECK(m, TEV_RECV) && !TEV_MASK_CHECK(m, TEV_RECVF)) TEV_MASK_UNSET(m, TEV_RECV);
      return m;
    }
    int main() {\n${facts.map((fact) => `std::cout << "${fact} = " << (${fact}) << "\\n";`).join("\n")}\n}`;
  const [ours, stock] = await Promise.all(
    [OURS, STOCK].map((include) => printedBy("g++", "facts.cc", source, include)),
  );

  // Stock misdeclares this result as a function that takes a matching function.
  const recvf = "typeid(decltype(pvm_recvf)).name()";
  expect(stock[recvf]).not.toBe(ours[recvf]);
  expect(ours).toEqual({ ...stock, [recvf]: "FPFiiiiES0_E" });
});

test("fpvm3.h has stock's names and values, and no other name", async () => {
  const namesIn = (include) => {
    const text = readFileSync(join(include, "fpvm3.h"), "utf8");
    return firstGroups(text, /^ +integer +(.*)/gim)
      .flatMap((list) => list.toUpperCase().match(/\w+/g))
      .sort();
  };
  const names = namesIn(STOCK);
  expect(namesIn(OURS)).toEqual(names);
  const lines = [
    "include 'fpvm3.h'",
    ...names.map((name) => `print *, '${name} = ',\n     &  ${name}`),
    "end",
  ];
  const source = ["implicit none", ...lines].map((line) => `      ${line}\n`).join("");
  const [ours, stock] = await Promise.all(
    [OURS, STOCK].map((include) => printedBy("gfortran", "facts.f", source, include)),
  );
  expect(Object.keys(ours)).toHaveLength(names.length);
  expect(ours).toEqual(stock);
});

test.each([
  ["gfortran", "-ffixed-form"],
  ["gfortran", "-ffree-form"],
  ["flang-new-19", "-ffixed-form"],
  ["flang-new-19", "-ffree-form"],
])("fpvm3.h is accepted by %s %s", async (compiler, form) => {
  await succeed(compiler, [form, "-Werror", "-fsyntax-only", `-I${OURS}`, program("includes.f")], {
    cwd: scratchFolder(),
  });
});

test.each([
  ["gcc", "-std=c89", "-pedantic"],
  ["gcc", "-std=c2x", "-Wstrict-prototypes"],
  ["gcc", "-std=gnu89", "-U__STDC__", "-w"],
  ["g++", "-std=c++98", "-pedantic", "-xc++"],
])("the C headers are accepted by %s %s %s", async (compiler, ...flags) => {
  await succeed(compiler, [
    ...flags,
    "-Wall",
    "-Werror",
    "-fsyntax-only",
    `-I${OURS}`,
    program("includes.c"),
  ]);
});
