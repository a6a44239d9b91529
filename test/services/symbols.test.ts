import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { arch, root } from "../support/machine.js";
import { succeed } from "../support/process.js";

const library = join(root, "lib", arch, "libpvm3.so.3");

async function symbols(kind: string, ...files: string[]) {
  const listing = await succeed("nm", ["-D", "--format=just-symbols", ...(kind ? [kind] : []), ...files]);
  return listing.split("\n").filter(Boolean);
}

async function filesOf(...packages: string[]) {
  return (await succeed("dpkg", ["-L", ...packages])).split("\n");
}

async function stockSymbols() {
  const libraries = (await filesOf("libpvm3")).filter((file) => file.endsWith(".so.3"));
  return new Set(await symbols("--defined-only", ...libraries));
}

async function missing(names: Iterable<string>) {
  const ours = new Set(await symbols("--defined-only", library));
  const stock = await stockSymbols();
  return [...new Set(names)].filter((name) => stock.has(name) && !ours.has(name));
}

test("every routine of stock's headers is exported", async () => {
  const headers = ["pvm3.h", "pvmtev.h"].map((name) => readFileSync(`/usr/include/${name}`, "latin1"));
  const declared = [...headers.join("").matchAll(/(\w+)\s+__ProtoGlarp__\(\(/g)].map((match) => match[1]);
  expect(declared.length).toBeGreaterThan(100);
  expect(await missing(declared)).toEqual([]);
});

test("everything that Debian's prebuilt programs import is exported", async () => {
  const programs = (await filesOf("pvm", "pvm-dev", "pvm-examples", "netpipe-pvm"))
    .filter((file) => file.startsWith("/usr/bin/") && file !== "/usr/bin/pvmd")
    .filter((file) => readFileSync(file).includes("libpvm3.so.3"));
  expect(programs.length).toBeGreaterThan(40);
  const imported = (await symbols("", ...programs)).filter((name) => !/^_|main$/.test(name));
  expect(await missing(imported)).toEqual([]);
});

test("nothing is exported under a name that a program might use", async () => {
  const exported = await symbols("--defined-only", library);
  expect(exported.filter((name) => !/^(l?pvm|Pvm|i_dump$|gs_getgstid$)/.test(name))).toEqual([]);
});
