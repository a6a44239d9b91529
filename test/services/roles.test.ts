import { describe, expect, test } from "vitest";
import { scenariosOf, silentSuccess } from "./scenarios.js";

const start = scenariosOf("roles");

describe.each(["ours", "stock"])("on the %s daemon", (daemon) => {
  test("a resource manager answers for the machine and places its tasks", async () => {
    expect(await (await start({ daemon })).play("manager")).toMatchObject(silentSuccess);
  });

  test("a request to a resource manager that ends fails, and the next goes to the daemon", async () => {
    expect(await (await start({ daemon })).play("failing_manager")).toMatchObject({ stdout: "1 host" });
  });

  test("a tasker starts tasks until it gives up the role", async () => {
    expect(await (await start({ daemon })).play("tasker")).toMatchObject(silentSuccess);
  });
});

test("a hoster starts the daemon of a new host", async () => {
  expect(await (await start()).play("hoster")).toMatchObject(silentSuccess);
});
