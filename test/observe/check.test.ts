import { describe, expect, test } from "vitest";
import { runSteps } from "./support.js";

const check = (programs, steps) => runSteps(["--check"], programs, steps);

describe("types", () => {
  test("mistakes between C and Fortran are named, in both directions", async () => {
    const { status, stderr } = await check(
      ["actor.c", "echo.f"],
      "spawn:echo pk:int*2 send:7 recv:8 upk:float",
    );
    expect(stderr.trim().split("\n").sort()).toEqual([
      "pvm-ts: Type mismatch: t40001 (actor) packed int, but t40002 (echo) unpacked double (REAL8), at byte 0 of a message with tag 7.",
      "pvm-ts: Type mismatch: t40002 (echo) packed int (INTEGER4), but t40001 (actor) unpacked float, at byte 0 of a message with tag 8.",
    ]);
    expect(status).toBe(1);
  });

  test("so are those between TypeScript and Fortran, even when too little was sent", async () => {
    const { stderr } = await check(["player.ts", "echo.f"], "spawn:echo send:7=float recv:8 upk:float");
    expect(stderr).toMatch(
      /packed float \(Float32Array\), but t40002 \(echo\) unpacked double \(REAL8\).* tag 7/,
    );
    expect(stderr).toMatch(
      /packed int \(INTEGER4\), but t40001 \(player.*\) unpacked float \(Float32Array\).* tag 8/,
    );
  });

  test("a mistake is found behind a flood on a lane, and in a task that is killed next", async () => {
    const peer = "spawn:actor,recv:1*70000,recv:2,upk:int,upk:int,upk:long,die";
    const { stderr } = await check(
      ["actor.c"],
      `${peer} flood:1*70000 inplace pk:int*2 pk:double send:2 trecv:1`,
    );
    expect(stderr).toMatch(
      /^pvm-ts: .* packed double, but .* unpacked long, at byte 8 of a message with tag 2.\n$/,
    );
  });

  test("the ways in which old programs rightly regroup their data are let be", async () => {
    const sent = "pk:str length:4 pk:byte*4 pk:byte*0 pk:byte*8 pk:uint pk:dcplx pk:double*2 pk:int*3 pk:int";
    const read =
      "upk:int,upk:byte*4,upk:byte*0,upk:byte*2,upk:str,upk:byte*4,upk:byte*4,upk:int,upk:double*2,upk:dcplx,upk:int,upk:int*3";
    const result = await check(["actor.c"], `spawn:actor,recv:1,${read},send:2 ${sent} send:1 recv:2`);
    expect(result).toMatchObject({ status: 0, stderr: "" });
  });
});

describe("deadlock", () => {
  test("the report says who waits for whom, and what nearly matches", async () => {
    const { status, stderr } = await check(["actor.c", "echo.f"], "spawn:echo pk:double send:17 recv:8");
    expect(stderr).toBe(`pvm-ts: Deadlock: every task is waiting, and no message is on its way.
  t40001 (actor) waits for a message from t40002 (echo) with tag 8
  t40002 (echo) waits for a message from t40001 (actor) with tag 7
      unreceived: a message from t40001 (actor) with tag 17, 8 bytes: only the tag differs
`);
    expect(status).toBe(1);
  });

  test("a barrier in shared memory is reported with its group and count", async () => {
    const steps = "catchout spawn:actor,join:team,barrier:2*51 join:team barrier:2*50";
    const { status, stderr } = await check(["actor.c"], steps);
    expect(stderr).toContain("t40001 (actor) waits for the output of the tasks that it spawned");
    expect(stderr).toContain(
      'barrier of group "team" with count 2\n      1 of 2 have arrived; missing: t40001',
    );
    expect(status).toBe(1);
  });

  test("TypeScript tasks with nothing else to do are stuck too", async () => {
    const { status, stderr } = await check(
      ["player.ts"],
      "spawn:player,recv:1,recv:1,recv:3 send:1 send:1 exited",
    );
    expect(stderr).toMatch(/t40001 .* waits for the end of t40002.*\n.*t40002 .* with tag 3/);
    expect(status).toBe(1);
  });

  test.each([
    ["a slow task", "actor.c", "spawn:actor,sleep:2,send:1 recv:1"],
    ["a timeout", "actor.c", "spawn:actor,trecv:2,send:1 recv:1"],
    ["an alarm", "actor.c", "alarm:2 recv:1"],
    ["a timer", "player.ts", "spawn:player,recv:1,send:2 later:1 recv:2"],
    ["an unreferenced timer", "player.ts", "spawn:player,recv:1,send:2 quietly:1 recv:2"],
  ])("%s is not accused", async (_, main, steps) => {
    expect(await check([main], steps)).toMatchObject({ status: 0, stderr: "" });
  });
});
