import { test } from "vitest";
import { root } from "../support/machine.js";
import { expectToPass, programCases } from "./cases.js";

test.each(programCases)("stock's library on our daemon: %s", (name) =>
  expectToPass("run", ["--daemon", root, name]),
);

test.each(programCases)("our library on stock's daemon: %s", (name) =>
  expectToPass("run", ["--lib", root, name]),
);
