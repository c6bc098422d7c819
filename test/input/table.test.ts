import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { UsageError } from "../../src/findings/errors.js";
import { readOptionProblems } from "../../src/input/csv/options.js";
import { iterRows } from "../../src/index.js";
import { fileInput, pipeInput } from "../../src/input/input.js";
import { openTable } from "../../src/input/csv/table.js";
import type { ReadOptions } from "../../src/input/format.js";
import { read, refusal } from "./read.js";

const folder = mkdtempSync(join(tmpdir(), "flat-read-"));
test.after(() => rmSync(folder, { recursive: true }));

/** More than is sampled. */
const FILLER = `1,${"x".repeat(997)}\n`.repeat(1100);
const latin1 = (text: string) => Buffer.from(text, "latin1");

/** Each is the table a,b / 1,x / 2,y. */
const TWINS: [string, ReadOptions?][] = [
  ["a,b,\n1,x,\n2,y,\n"],
  ["a,b\n1,x,\n2,y,\n"],
  ["a,b,,\n1,x\n2,y,,\n"],
  ["a, b, \n1, x, \n2, y, \n"],
  ["\n\n,\na,b\n , \n1,x\n\n2,y\n,\n\x1a"],
  ["sep=|\r\na|b\r\n1|x\r\n2|y"],
  ['a,b\n1,x\n\uFEFF"a",b\n2,y\n'],
  ["# note\na,b\n1,x\n# more, here\n2,y\n"],
  ['%,"\na,b\n1,x\n%3,z\n2,y\n', { commentPrefix: "%" }],
  ['"x,y\nc,d\na,b\n1,x\n2,y\n', { skipRows: 2 }],
  ["a,b\nkg,m\n1,x\n2,y\n", { skipRowsAfterHeader: 1 }],
  ["a,b\n1,x\n2,y\n\nTotal,3\nThe end\n\n", { skipFooterRows: 2 }],
  [",a,b\nr,1,x\ns,2,y\n", { skipColumns: 1 }],
  ['"a",b\r\n1,"x"\n2,y', { mode: "strict" }],
];

for (const [text, options] of TWINS) {
  test(`finds the table in ${JSON.stringify(text)}`, async () => {
    const { header, rows } = await read(text, options);
    assert.is([header, ...rows].join("/"), "a,b/1,x/2,y");
  });
}

test("lines are physical", async () => {
  const table = await read('Title\r\n\r\na,b\r1,"x\r\ny\rz"\n\n2,y\r\na,b\n3,z');
  assert.equal([table.line, table.lines, table.repeatedHeaders], [3, [4, 8, 10], { count: 1, lines: [9] }]);
});

test("in one column, blank lines between rows are rows, and so is a quoted nothing", async () => {
  const table = await read('n\n1\n\n\n2\n""\n\n');
  assert.equal(
    [table.rows.flat(), table.lines],
    [
      ["1", "", "", "2", ""],
      [2, 3, 4, 5, 6],
    ],
  );
});

test("an empty extra cell makes a long row where trailing delimiters are not the habit", async () => {
  assert.equal((await read("a,b\n1,x\n2,y\n3,z,\n")).rows.at(-1), ["3", "z", ""]);
  assert.equal((await read("a,b\n1,x,\n", { mode: "strict" })).rows, [["1", "x", ""]]);
});

test("a recorded last column without a name survives an empty day", async () => {
  assert.is((await read("1,x,\n2,y,\n")).width, 2);
  assert.is((await read("1,x,\n2,y,\n", {}, { hasHeader: [false], width: 3 })).width, 3);
});

test("a detected comment prefix drops no row that fits the table", async () => {
  assert.equal((await read("# note\na,b\n#1,x\n")).rows, [["#1", "x"]]);
});

test("headers are normalised", async () => {
  assert.equal((await read("e\u0301,\uFEFFb\n1,2\n")).header, ["é", "b"]);
});

test("what is configured stands", async () => {
  const table = await read("Title\na;b\n1;2\n", { delimiter: ",", skipRows: 0, hasHeader: false });
  assert.equal(table.rows, [["Title"], ["a;b"], ["1;2"]]);
});

const REFUSED: [string, string | Buffer, RegExp, ReadOptions?][] = [
  ["nothing", "\uFEFF\n \n", /is empty/],
  ["a pointer", "version https://git-lfs.github.com/spec/v1\noid sha256:ab\nsize 1\n", /LFS/],
  ["a web page", "\n<!DOCTYPE html>\n<html><body>404, sorry</body></html>", /HTML/],
  ["an API's answer", '{"error": "denied", "status": 403}', /JSON/],
  ["a workbook", latin1("PK\x03\x04\x14\x00[Content_Types].xml"), /Excel/],
  ["Parquet", latin1("PAR1\x15\x04"), /Parquet/],
  ["binary data", Buffer.from(Array.from({ length: 999 }, (_, at) => (at * 37) % 256)), /binary/],
  ["half a gzip", gzipSync("a,b\n1,2\n").subarray(0, 15), /truncated gzip/],
  ["a conflict in the header", "<<<<<<< HEAD\na,b\n=======\na,c\n>>>>>>> x\n1,2\n", /line 1: .*conflict/],
  ["a late conflict", `a,b\n${FILLER}<<<<<<< HEAD\n`, /line 1102: .*conflict/],
  ["an open quote", 'a,b\n"1\n2","x\n3,y\n', /line 3: .*never closed/],
  ["an open quote that a later cell seems to close", 'a,b\n1,"x\n2,y\n3,"z"\n', /line 2: .*never closed/],
  ["an open quote past the limit", `a,b\n1,"x\n${FILLER}`, /line 2: a quote.*5,000 bytes/, { maxRecordBytes: 5000 }],
  ["a long record", `a,b\n1,${"x".repeat(99)}\n`, /line 2: .*longer/, { maxRecordBytes: 50 }],
  ["too many columns", `${"a,".repeat(20_000)}a\n`, /line 1: .*20,000 columns/],
  ["a stray quote when strict", 'a,b\n1,2"\n', /line 2: in column 2.*rule 5 of RFC 4180/, { mode: "strict" }],
  ["text after a quote when strict", 'a,b\n"1"x,2\n', /line 2: in column 1.*rule 7/, { mode: "strict" }],
  ["a code page when strict", latin1("a\n\xe9\n"), /line 2: .*UTF-8/, { mode: "strict" }],
];

for (const [name, input, message, options] of REFUSED) {
  test(`refuses ${name}`, async () => assert.match((await refusal(input, options)).message, message));
}

test("a missing file and a folder are told apart", async () => {
  assert.is((await refusal(fileInput(join(folder, "none.csv")))).code, "file_missing");
  assert.match((await refusal(fileInput(folder))).message, /is a folder/);
});

test("impossible options are a usage error", async () => {
  const options = { delimiter: '"', encoding: "klingon", skipRows: -1 };
  assert.is(
    readOptionProblems(options)
      .map(({ option }) => option)
      .join(),
    "delimiter,skipRows,encoding",
  );
  assert.instance(await read("a\n", { mode: "strict", delimiter: ";" }).catch((error: unknown) => error), UsageError);
});

test("iterRows reads gzip, whatever the name", async () => {
  const path = join(folder, "größe 1.csv");
  writeFileSync(path, gzipSync("a;b\n1;x\n"));
  const rows = [];
  for await (const row of iterRows({ path })) rows.push(row);
  assert.equal(rows, [["1", "x"]]);
});

test("closing releases a source that has not ended", async () => {
  let released = false;
  async function* endless() {
    try {
      for (;;) yield FILLER;
    } finally {
      released = true;
    }
  }
  await (await openTable(pipeInput(endless(), "stdin"), { options: {} })).close();
  assert.ok(released);
});

test("a large file that is opened again is detected anew when its bytes or its options differ", async () => {
  const rows = "1;2,x\n".repeat(4000);
  const headerOf = async (text: string, options = {}) => (await read(text + rows, options)).header;
  for (let time = 0; time < 2; time++) {
    assert.equal(await headerOf("a;b\n"), ["a", "b"]);
    assert.equal(await headerOf("a,b\n"), ["a", "b"]);
    assert.equal(await headerOf("a;b\n", { hasHeader: false }), null);
  }
});

test.run();
