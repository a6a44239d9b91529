import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { generateMessages } from "../../src/generator/messages/index.js";
import { fortranObjection } from "../../src/generator/messages/reserved.js";
import { packageRoot } from "../../src/package-root.js";
import { folderWith, IMPORTS } from "./support.js";

/** The lines of the refusal, without the folder. */
function refusal(schema: string, others = {}): string[] {
  const dir = folderWith({ "s.ts": IMPORTS + schema, ...others });
  try {
    generateMessages({ schema: join(dir, "s.ts"), outDir: join(dir, "out") });
    return [];
  } catch (error) {
    expect(existsSync(join(dir, "out"))).toBe(false);
    return (error as Error).message.replaceAll(`${dir}/`, "").split("\n");
  }
}

/** Takes a schema line by line, each with the refusal that it must get, if any. */
function expectRefusals(...lines: (string | [string, RegExp])[]) {
  const schema = lines.map((line) => (Array.isArray(line) ? line[0] : line)).join("\n");
  const expected = lines.flatMap((line, index) =>
    Array.isArray(line)
      ? [expect.stringMatching(new RegExp(`^s\\.ts:${index + 2}: .*${line[1].source}`))]
      : [],
  );
  expect(refusal(schema)).toEqual(expected);
}

test("each type with no layout is refused at its line, with the fix", () => {
  expectRefusals(
    "interface Empty {}",
    "interface Work {",
    ["n: number;", /Work\.n has the type number.*use Int, Float or Double/],
    'counted: CountedArray<Int, 3, "n">;',
    ["big: bigint;", /use Long/],
    ["flag: boolean;", /use Int/],
    ["text: string;", /use CString<MAX> or FortranString<LENGTH>/],
    ["list: Int[];", /use FixedArray/],
    ["typed: Float64Array;", /use FixedArray/],
    ["deep: FixedArray<string, 2>;", /use CString/],
    ["either: Int | Double;", /one message for each case/],
    ["inline: { x: Int };", /declare an interface/],
    ["when: Date;", /use a type from "pvm-ts\/schema"/],
    ["typo: Itn;", /cannot be resolved/],
    ["bare: CString;", /type arguments/],
    ["maybe?: Int;", /optional/],
    ["method(): void;", /is not a field/],
    ["[key: string]: unknown;", /is not a field/],
    ["next: Work;", /hold itself/],
    ["nothing: Empty;", /no fields/],
    "}",
    ["interface Pair<T> { a: T }", /type parameters/],
    ["type Alias = { a: Int };", /declare it as an interface/],
    ["interface Empty {}", /declared twice/],
  );
});

test("sizes, counts and tags must make sense", () => {
  expectRefusals(
    "const SUM = 1 + 2;",
    "interface Work {",
    "d: Double; s: Short;",
    ["a: FixedArray<Int, 0>;", /size 0; write a whole number from 1/],
    ["b: FixedArray<Int, typeof SUM>;", /size number/],
    ["c: CString<1.5>;", /length 1\.5/],
    ['e: CountedArray<Int, 3, "later">;', /not an earlier field/],
    ['f: CountedArray<Int, 3, "d">;', /not a single integer/],
    ['g: CountedArray<Int, 40000, "s">;', /cannot reach 40000/],
    ["h: FixedArray<CountedArray<Int, 3>, 2>;", /inner array with no count/],
    ["k: FixedArray<Matrix<Int, 2, 2>, 2>;", /more than two dimensions/],
    "later: Int }",
    ["interface Negative extends Message<-1> {}", /tag -1/],
    ["interface Lost extends Mesage<1> {}", /cannot extend Mesage<1>/],
    "interface One extends Message<1> {}",
    ["interface Two extends One, Message<2> {}", /two tags/],
  );
});

test("names that C or Fortran cannot take are refused", () => {
  expectRefusals(
    "interface Point { x: Int }",
    "interface Work extends Message<1> {",
    ["double: Int;", /keyword in C.*rename the field/],
    ["class: Int;", /keyword in C or C\+\+/],
    ["errno: Int;", /macro in C/],
    "n: Int;",
    ["N: Int;", /ignores case, with the field n \(line 7\)/],
    ["String: Int;", /STRING in fpvm3\.h/],
    ["pvmHost: Int;", /starts with pvm/],
    ["_hidden: Int;", /not a C and Fortran name/],
    ['"two words": Int;', /not a C and Fortran name/],
    ["größe: Int;", /not a C and Fortran name/],
    [`${"a".repeat(49)}: Int;`, /49 characters/],
    [`${"b".repeat(47)}: Point;`, /gives the name b+_x, which has 49 characters/],
    "p: Point;",
    ["p_x: Int;", /with p_x, from the field p \(line 16\)/],
    "v: CountedArray<Int, 2>;",
    ["v_count: Int;", /the generated count v_count/],
    ["pack_point: Int;", /pack_point, from Point/],
    ["WORK_TAG: Point;", /WORK_TAG, from Work/],
    "}",
    ["interface WORK { n: Int }", /unpack_work, from Work \(line 3\); rename the interface/],
    ["interface Switch { n: Int }", /switch, which is a keyword/],
    ["interface Timeval { n: Int }", /type in the C library/],
    ["interface Buffer { n: Int }", /used by the generated TypeScript/],
    ["interface lower { n: Int }", /capital letter/],
  );
});

test("every name in fpvm3.h is refused", () => {
  const header = readFileSync(join(packageRoot, "include/fpvm3.h"), "utf8");
  const names = [...header.matchAll(/^ +parameter *\( *(\w+)/gim)].map((match) => match[1]);
  expect(names.length).toBeGreaterThan(100);
  expect(names.filter((name) => !fortranObjection(name))).toEqual([]);
});

test("records too large to declare are refused", () => {
  const many = Array.from({ length: 251 }, (_, index) => `f${index}: Int;`).join(" ");
  expectRefusals(
    [`interface Wide { ${many} }`, /251 Fortran 77 arguments/],
    ["interface Huge { a: Matrix<Double, 20000, 20000> }", /over 2 GiB/],
    "interface A { a: Matrix<Int, 1, 1> }",
    "interface B { b: Matrix<A, 1, 1> }",
    "interface C { c: Matrix<B, 1, 1> }",
    ["interface D { d: Matrix<C, 1, 1> }", /8 deep, and Fortran takes 7/],
  );
});

test("a mistake is reported in the file that holds it", () => {
  const uses = 'import type { Point } from "./point.js";\ninterface Work { p: Point }';
  expect(refusal(uses, { "point.ts": "\nexport interface Point { x: number }" })).toEqual([
    expect.stringMatching(/^point\.ts:2: Point\.x has the type number/),
  ]);
  expect(refusal("interface Work {\n n: Int;\n x Double }")).toEqual([expect.stringMatching(/^s\.ts:4: /)]);
  expect(refusal("")).toEqual([expect.stringContaining("there is no interface here")]);
  expect(() => generateMessages({ schema: "absent.ts", outDir: "." })).toThrow(
    "absent.ts: there is no such file",
  );
});
