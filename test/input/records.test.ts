import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { splitRecords } from "../../src/input/csv/records.js";
import type { CsvRecord, Syntax } from "../../src/input/csv/syntax.js";
import { inChunks } from "./read.js";

const PLAIN: Syntax = { delimiter: ",", quote: '"', escape: null, trim: false, commentPrefix: null };
const RULES = { file: "t.csv", firstLine: 1, strict: false, maxRecordBytes: 1e6, maxColumns: 100 };

async function split(text: string, syntax: Partial<Syntax>, size = 3) {
  const records: CsvRecord[] = [];
  for await (const batch of splitRecords(inChunks(Buffer.from(text), size), { ...PLAIN, ...syntax }, RULES)) {
    records.push(...batch);
  }
  return records;
}

test("written cells come back with their lines, for any dialect, line ends and chunk size", async () => {
  const cell = fc.string({ unit: fc.constantFrom(..."aé😀,| \"'\\#\r\n\uFDD0\uFDD1"), maxLength: 5 });
  const row = fc.record({
    cells: fc.array(cell, { maxLength: 4 }),
    end: fc.constantFrom("\n", "\r\n", "\r"),
    comment: fc.boolean(),
  });
  const dialect = fc.record({
    delimiter: fc.constantFrom(",", " ", "||", "é"),
    quote: fc.constantFrom('"', "'"),
    escape: fc.constantFrom(null, "\\"),
    commentPrefix: fc.constantFrom(null, "#"),
  });
  const property = fc.asyncProperty(
    fc.array(row),
    dialect,
    fc.integer({ min: 1, max: 40 }),
    async (rows, syntax, size) => {
      const { delimiter, quote, escape, commentPrefix } = syntax;
      const write = (text: string) =>
        /^a+$/.test(text)
          ? text
          : quote +
            (escape ? text.replaceAll("\\", "\\\\") : text).replaceAll(quote, (escape ?? quote) + quote) +
            quote;
      let text = "";
      const expected = rows.map(({ cells, end, comment }) => {
        if (comment && commentPrefix) text += `# a,"b${end}`;
        const line = text.split(/\r\n?|\n/).length;
        text += cells.map(write).join(delimiter) + (cells.length === 0 && text.endsWith("\r") ? "\r" : end);
        return { cells, line };
      });
      assert.equal(await split(text, syntax, size), expected);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

const ODD: [string, Partial<Syntax>, string[]][] = [
  ['12" pipe,"a" b,c', {}, ['12" pipe', '"a" b', "c"]],
  [' "a,b" , c ,"""d"" ", "" ', { trim: true }, ["a,b", "c", '"d"', ""]],
  ['  a           "" "b c"  ', { delimiter: " " }, ["a", "", "b c"]],
  ['a\\,b,"C:\\dir \\"x\\""', { escape: "\\" }, ["a,b", 'C:\\dir "x"']],
  ['"a,b"', { quote: null }, ['"a', 'b"']],
  ['"""a,\n""b"', {}, ['"a,\n"b']],
];

for (const [text, syntax, cells] of ODD) {
  test(`splits ${JSON.stringify(text)}`, async () => assert.equal(await split(text, syntax), [{ cells, line: 1 }]));
}

test.run();
