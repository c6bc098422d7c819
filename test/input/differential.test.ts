import { Readable } from "node:stream";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { ByteClassifier } from "../../src/input/csv/fast/byte-classifier.js";
import { openTable } from "../../src/input/csv/table.js";
import { scanInput } from "../../src/input/formats.js";
import { formatsOf, PLAIN_FORMATS } from "../../src/values/format.js";
import { WHOLE_FLOAT } from "../../src/values/named-formats.js";
import { caseOf, type Case } from "../support/differential-cases.js";
import { denseCase } from "../support/differential-dense.js";
import { lateCase } from "../support/differential-late.js";
import { compare, firstDifference, readWith, taken, TestPool } from "../support/differential.js";

const pools = [new TestPool(1)];
const sized = (bytes: string | Buffer, size: number, more: Partial<Case> = {}): Case => ({
  ...{ bytes: Buffer.from(bytes), options: {}, examples: 3 },
  ...{ chunkBytes: size, rangeBytes: size, bufferBytes: size },
  ...more,
});

test("generated and mutated files read the same", async () => {
  for (let seed = 0; seed < 60; seed++)
    assert.is(await compare(caseOf(seed), seed % 2 ? [] : pools), undefined, `seed ${seed}`);
  assert.ok(taken.inPlace > 50, `only ${taken.inPlace} rows were read in place`);
  assert.ok(taken.ranges > 10, `only ${taken.ranges} ranges had rows`);
});

test("the WebAssembly kernel counts the same", async () => {
  const before = taken.kernel;
  for (let seed = 0; seed < 12; seed++) assert.is(await compare(denseCase(seed), pools), undefined, `seed ${seed}`);
  assert.ok(taken.kernel - before > 2000, `only ${taken.kernel - before} rows went through it`);
});

test("a column with only the formats that are always tried is classified on sight", () => {
  assert.ok(new ByteClassifier([]).usual);
  assert.ok(new ByteClassifier([PLAIN_FORMATS.date]).usual);
  assert.ok(new ByteClassifier([WHOLE_FLOAT]).usualIntegers);
  assert.not(new ByteClassifier(formatsOf("date", ["dd.MM.yy"])).usual);
});

test("quotes and escapes below the sample read the same", async () => {
  for (let seed = 0; seed < 2; seed++) assert.is(await compare(lateCase(seed), pools), undefined, `seed ${seed}`);
});

test("chunks, ranges and buffers may end at any byte", async () => {
  const text = 'a,b\r\n1,"x\r\n2,y\r\n3,z"\r\n\r\na,b\n4,"é""\r"\r5\n6,,\n7,NA';
  for (let size = 1; size <= 12; size++) assert.is(await compare(sized(text, size), pools), undefined, `size ${size}`);
});

// prettier-ignore
const CASES: [string, string, Partial<Case>][] = [
  ["a blank line after a comment with a pair of quotes", 'a\n1\n#""\n\n2\n', { options: { commentPrefix: "#", nullEmpty: false }, syntax: { delimiter: ",", quote: '"', escape: null, trim: false, commentPrefix: "#" } }],
  ["repeated headers below the last row of a truncated profile", `a,b\n1,2\n3,4\n5\n6,7\n${"a,b\n".repeat(9)}`, { maxErrors: 1 }],
  ["a stray quote past the limit of columns", 'a,b,c,d,e,f,g,h,i,j,k,l,m,n"\n', { options: { mode: "strict", maxColumns: 2 }, syntax: { delimiter: ",", quote: '"', escape: null, trim: false, commentPrefix: null } }],
  ["a last line of spaces under trim", " ", { syntax: { delimiter: ",", quote: '"', escape: null, trim: true, commentPrefix: null } }],
  ["a table with every column skipped", "a,b\n1,2\n3,4\n5,6\n7,8\n9,0\n", { options: { skipColumns: 2, hasHeader: true, mode: "strict" } }],
  ["a conflict below the last row of a truncated profile", `a,b\n1,2\n3,4\n5,6\n7,8\n9\n1,2\n<<<<<<< a\n${"1,2\n".repeat(9)}`, { maxErrors: 1 }],
];
for (const [name, text, more] of CASES) {
  test(name, async () => {
    for (const size of [1, 20]) assert.is(await compare(sized(text, size, more), pools), undefined);
  });
}

test("a recorded comment prefix need not be ASCII", async () => {
  async function* open() {
    for (const line of ["a,b\n", "1,2\n", "3,4\n", "§ note,x\n", "5,6\n"]) yield Buffer.from(line);
  }
  const request = { options: {}, recorded: { commentPrefix: ["§"] }, nulls: { empty: true, tokens: [] }, examples: 1 };
  assert.is((await scanInput({ name: "t.csv", open }, request)).rows, 3);
});

test("the reference takes no fast path, and a difference is seen", async () => {
  async function restLine() {
    let line: number | undefined;
    const table = await openTable({ name: "t.csv", open }, { options: {} });
    const rows = table.rows({ takeRow: () => false, takeRest: async (rest) => (line = rest.line) > 0 });
    await Readable.from(rows).toArray();
    return line;
  }
  async function* open() {
    yield Buffer.from("a,b\n1,2\n3,4\n");
  }
  const [fast, reference] = [await readWith("scanner", restLine), await readWith("reference", restLine)];
  assert.match(firstDifference({ line: fast }, { line: reference })!, /^\.line: \d, but the reference has undefined$/);
});

test.run();
