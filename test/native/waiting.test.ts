import { test } from "vitest";
import { scenariosOf } from "./scenario.js";

const play = scenariosOf("waiting");

test("a task that waits on a lane sleeps", () => play("sleeps"));
test("no wake-up is lost, with or without signals", () => play("wakes"));
test("messages that a sleeper is not waiting for let it sleep on", () => play("selective"));
test("the first descriptor of pvm_getfds wakes select for a lane", () => play("selects"));
test("a forked copy has its own buffers, and its pvm_exit spares the parent", () => play("forks"));
test.each(["ours", "stock"])("the death of %s daemon ends a wait with PvmSysErr", (daemon) =>
  play("orphaned", { daemon }),
);
