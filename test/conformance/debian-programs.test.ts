import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "vitest";
import { root } from "../support/machine.js";
import { expectToPass } from "./cases.js";

const script = readFileSync(join(import.meta.dirname, "debian-programs"), "utf8");
const checks = [...script.matchAll(/^check_(\w+)\(\)/gm)].map(([, name]) => name);
const ours = ["--lib", root, "--daemon", root];

test.each(checks)("built from source: %s", (name) => expectToPass("debian-programs", [...ours, name]));

test.each(checks)("prebuilt: %s", (name) => expectToPass("debian-programs", [...ours, "--prebuilt", name]));
