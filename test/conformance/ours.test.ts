import { test } from "vitest";
import { root } from "../support/machine.js";
import { cases, expectToPass } from "./cases.js";

test.each(cases)("our library on our daemon: %s", (name) =>
  expectToPass("run", ["--lib", root, "--daemon", root, name]),
);
