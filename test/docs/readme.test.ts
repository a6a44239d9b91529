import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { projectRoot, pvmTs, scratchFolder } from "../support/process.js";

const readme = join(projectRoot, "README.md");
const pages = [
  readme,
  ...readdirSync(join(projectRoot, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => join(projectRoot, "docs", name)),
];

test("the README's task prints what its comment says", async () => {
  const main = join(scratchFolder(), "main.ts");
  writeFileSync(main, /```ts\n([^]*?)```/.exec(readFileSync(readme, "utf8"))[1]);
  const result = await pvmTs(["run", main, join(projectRoot, "legacy-examples/sum/fadder.f")]);
  expect(result).toMatchObject({ status: 0, stdout: "6\n" });
});

function anchorsOf(page) {
  const headings = readFileSync(page, "utf8").match(/^#+ .*/gm);
  return headings.map((heading) =>
    heading
      .replace(/^#+ /, "")
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

test("every link in the manual leads somewhere", () => {
  const broken = pages.flatMap((page) =>
    [...readFileSync(page, "utf8").matchAll(/\]\((?!https?:)([^#)\s]*)(?:#([^)]+))?\)/g)]
      .filter(([, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});
