import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { projectRoot, pvmTs, scratchFolder } from "../support/process.js";

const guide = readFileSync(join(projectRoot, "docs/typescript.md"), "utf8");
const blocks = [...guide.matchAll(/^```(\w+)\n((.*)\n([^]*?))^```/gm)].map(
  ([, language, text, firstLine, rest]) => ({ language, text, firstLine, rest }),
);
/** Each begins with a comment that names its file. */
const sources = blocks.filter(({ language }) => ["ts", "c", "fortran"].includes(language));
const sessions = blocks.filter(({ language }) => language === "console");

test("the guide runs each of its programs", () => {
  const named = sessions.flatMap(({ firstLine }) => firstLine.split(" ").slice(3));
  expect(named.toSorted()).toEqual(sources.map(fileNameOf).toSorted());
  expect(named).toContain("master.ts");
});

test.each(sessions)("$firstLine prints what the guide shows", async ({ firstLine, rest }) => {
  const cwd = scratchFolder();
  for (const source of sources) writeFileSync(join(cwd, fileNameOf(source)), source.text);
  expect(await pvmTs(firstLine.split(" ").slice(2), { cwd })).toMatchObject({ status: 0, stdout: rest });
});

function fileNameOf({ firstLine }) {
  return /\w+\.\w+/.exec(firstLine)[0];
}
