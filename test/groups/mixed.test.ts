import { expect, test } from "vitest";
import { enroll } from "../../src/task/index.js";
import { root, startMachine } from "../support/machine.js";
import { until } from "../support/process.js";
import { all, program, startGroup, startMember } from "./members.js";

async function cMember(machine, lib, rootInstance, value) {
  const member = startMember(machine, await machine.build(program("member.c"), { lib, name: lib }));
  await member.call("join mixed");
  return async () => {
    await member.call("barrier mixed", 4);
    const result = await member.call("sum mixed", rootInstance, value);
    await member.call("barrier mixed", 4);
    return result;
  };
}

/** Each joins the group, and gives a function that takes its part and returns its result. */
const kinds = {
  stock: (machine, rootInstance) => cMember(machine, "stock", rootInstance, 1),
  C: (machine, rootInstance) => cMember(machine, "ours", rootInstance, 20),
  async TypeScript(machine, rootInstance) {
    const pvm = await enroll({ env: machine.env });
    const group = pvm.group("mixed");
    await group.join();
    return async () => {
      await group.barrier(4);
      const sum = await group.reduce("sum", BigInt64Array.of(300n), { tag: 7, root: rootInstance });
      await group.barrier(4);
      await pvm.exit();
      return `0 ${sum}`;
    };
  },
  async Fortran(machine, rootInstance) {
    const { output, ended } = machine.start(await machine.build(program("fortran-member.f")), [
      `${rootInstance}`,
    ]);
    await until(() => output.stdout);
    return async () => (await ended).stdout.split("\n")[1];
  },
};

// The first to join has the lowest tid, and so combines the others' data.
test.each([
  [["stock", "C", "TypeScript", "Fortran"], 2],
  [["C", "TypeScript", "Fortran", "stock"], 3],
  [["TypeScript", "Fortran", "stock", "C"], 1],
  [["Fortran", "stock", "C", "TypeScript"], 2],
])("one group of %j reduces to instance %i", async (order, rootInstance) => {
  const machine = await startMachine();
  const parts = [];
  for (const kind of order) parts.push(await kinds[kind](machine, rootInstance));
  const results = await Promise.all(parts.map((takePart) => takePart()));
  expect(results[rootInstance]).toBe("0 1321");
});

test("our pvmgs serves both libraries on a stock daemon", async () => {
  const env = { PVM_PATH: `${root}/lib` };
  const { members } = await startGroup(["ours", "stock", "ours"], "stock", { env });
  await all(members, "barrier", 3);
  expect((await all(members, "sum", 1, 5))[1]).toBe("0 15");
  const [a, stock, b] = members;
  await stock.kill();
  await until(async () => (await a.call("size")) === "2");
  await all([a, b], "barrier", 2);
  await a.block("barrier", 2);
  expect([await b.call("barrier", 2), await a.result()]).toEqual(["0", "0"]);
});

test("pvmgs exits at once on our daemon", async () => {
  const machine = await startMachine();
  expect(await machine.run(`${root}/lib/pvmgs`)).toMatchObject({ status: 0, stderr: "" });
});
