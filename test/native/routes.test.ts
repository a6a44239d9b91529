import { describe, test } from "vitest";
import { scenariosOf } from "./scenario.js";

const play = scenariosOf("routes");

describe.each(["ours", "stock"])("with a worker on %s library", (worker) => {
  test.each(["master", "worker", "both"])("a route asked for by %s is used and announced", (asker) =>
    play(`used ${asker}`, { worker }),
  );
  test("asking a busy task for a route does not wait for it", () => play("busy", { worker }));
  test("a task that refused a route may ask for one", () => play("relenting", { worker }));
});

test("a route with a stock task works on stock's daemon", () =>
  play("used master", { worker: "stock", daemon: "stock" }));
test.each(["ours", "stock"])("granting a route to %s library in mid-stream keeps the order", (master) =>
  play("granting", { master }),
);
test("what a stock task sent on a route that was not yet accepted comes before its exit notice", () =>
  play("unaccepted", { worker: "stock" }));
test("a stock task's messages on the route that it granted wait for those in the daemon", () =>
  play("overtaking", { worker: "stock" }));
test("a route that opens in the middle of a multicast does not overtake it", () =>
  play("detour", { worker: "stock" }));
