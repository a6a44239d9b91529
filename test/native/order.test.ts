import { describe, test } from "vitest";
import { scenariosOf } from "./scenario.js";

const play = scenariosOf("order");

describe.each(["ours", "stock"])("on %s daemon", (daemon) => {
  test("order holds across the switch to a lane, with multicasts", () => play("switch", { daemon }));
  test("two tasks go on while the daemon is stopped", () => play("bypass", { daemon }));
  test("sends to a busy task outlive the killed sender, and precede its exit notice", () =>
    play("killed", { daemon }));
  test("a sender killed in mid-stream leaves no half message", () => play("interrupted", { daemon }));
  test("a task that ends without pvm_exit loses nothing", () => play("no-exit", { daemon }));
  test("order holds while shared memory keeps running out", () =>
    play("switch", { daemon, env: { PVM_MAX_SHARED: "700000" } }));
});

test("with no shared memory the daemon carries everything", () =>
  play("switch", { env: { PVM_MAX_SHARED: "0" } }));
test("a stock peer ignores the offer of a lane", () => play("switch", { worker: "stock" }));
test("messages on different lanes are received in the order of sending", () => play("causal"));
test("a received body stays intact whatever its sender does, also after pvm_exit", () => play("lent"));
