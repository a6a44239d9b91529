import { expect, test } from "vitest";
import { fromColumnMajor, fromFortranString, toColumnMajor, toFortranString } from "../../src/task/index.js";
import { program, pvmError, startTaskMachine } from "./support.js";

test("Fortran reads and writes strings, matrices and INTEGER*8 as the helpers lay them out", async () => {
  const machine = await startTaskMachine();
  await machine.build(program("shapes.f"));
  const pvm = await machine.join();
  const [tid] = await pvm.spawn("shapes");
  const matrix = toColumnMajor(Float64Array, [
    [11, 12, 13],
    [21, 22, 23],
  ]);
  await pvm.send(tid, 1, [toFortranString(" ab", 10), matrix, BigInt64Array.of(2n ** 53n)], {
    encoding: "raw",
  });
  const reply = await pvm.recv({ from: tid });
  expect(fromFortranString(reply.unpack(Uint8Array, 10))).toBe(" ab  z");
  expect(fromColumnMajor(reply.unpack(Float64Array, 6), 2)).toEqual([
    Float64Array.of(11, 12, -21),
    Float64Array.of(21, 22, 23),
  ]);
  expect(reply.unpack(BigInt64Array, 1)[0]).toBe(2n ** 53n + 1n);
});

test("what does not fit its shape is refused", () => {
  expect(() => toFortranString("ééé", 5)).toThrow(pvmError("PvmOverflow", "6 bytes"));
  expect(() => toColumnMajor(Int32Array, [[1, 2], [3]])).toThrow(pvmError("PvmBadParam", "row 1"));
  expect(() => fromColumnMajor(new Int32Array(5), 2)).toThrow(pvmError("PvmBadParam", "divisor of 5"));
});
