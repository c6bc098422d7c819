import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { plainValue } from "../../src/contract/declared-values.js";
import { formatsOf, valueReader } from "../../src/values/format.js";
import type { ColumnType } from "../../src/values/types.js";
import { awkwardProject, csvOf, examplesProject } from "../support/export-data.js";
import { generated } from "../support/sandbox.js";
import { EXAMPLE_FILES, exported, rawRows, termsProject, zodSchema } from "../support/typed-rows.js";

const faults = (schema, raw) => schema.safeParse(raw).error?.issues.map(({ path }) => path.join()) ?? [];

function refusesEach(schema, good, cells: [string, string | undefined][]) {
  for (const [header, text] of cells) assert.equal(faults(schema, { ...good, [header]: text }), [header], text);
}

test("parses the examples, and names the cell that is bad", async () => {
  const box = examplesProject();
  for (const [dataset, file, delimiter] of EXAMPLE_FILES) {
    const schema = await zodSchema(box, dataset);
    for (const raw of rawRows(box, file, delimiter)) assert.equal(faults(schema, raw), []);
  }
  const products = await zodSchema(box, "products");
  const raw = { "\ufeffsku": "a", name: "b", price: "1.234,50", weight_kg: "", in_stock: "N", launched: "29.2.2024" };
  const typed = { sku: "a", name: "b", price: 1234.5, weight_kg: null, in_stock: false, launched: "2024-02-29" };
  assert.equal(products.parse(raw), typed);
  // prettier-ignore
  refusesEach(products, raw, [["price", "-1"], ["price", "1.5"], ["name", ""], ["in_stock", "true"], ["launched", "29.2.2023"], ["weight_kg", undefined]]);
  assert.not.ok(products.safeParse(null).success);
  assert.not.match((await exported(box, "orders", "zod")).text, /readBoolean|instant|ZONES/);
});

test("keeps awkward names and every digit, and refuses what a number would round", async () => {
  const box = await awkwardProject();
  const schema = await zodSchema(box, "awkward");
  const rows = rawRows(box, "awkward.csv");
  const [row] = rows.map((raw) => schema.parse(raw));
  assert.equal(
    Object.keys(row),
    box.contract("awkward").columns.map(({ name }) => name),
  );
  assert.equal(Object.values(row).slice(0, 4), [1, 9007199254740993n, 123456789012345678901234567890n, "p"]);
  // prettier-ignore
  refusesEach(schema, rows[0], [["select", "9007199254740993"], ["__proto__", "xp"], ["größe", "its"], ["1st", "10.5"], ["", "x"]]);
});

test("applies every constraint", async () => {
  const box = await termsProject();
  const schema = await zodSchema(box, "terms");
  const [raw] = rawRows(box, "terms.csv");
  const { at, slot, flag } = schema.parse(raw);
  assert.equal([at, slot, flag], ["2024-01-05T10:00:00+02:00", "09:30:00-05:00", true]);
  // prettier-ignore
  refusesEach(schema, raw, [
    ["big", "0"], ["big", "9007199254740996"], ["size", "3"], ["code", "a1"], ["face", "😀"], ["face", "abc"],
    ["year", "1999"], ["flag", "N"], ["day", "31/12/2023"], ["at", "2024-01-05T08:00:00.001"], ["at", "soon"],
    ["slot", "9:30 UTC"], ["answer", "yes"],
  ]);
});

test("reads arrays, short rows, padding, repeated headers and optional columns", async () => {
  const box = await termsProject();
  const [bare, parts] = [await zodSchema(box, "bare"), await zodSchema(box, "parts")];
  assert.equal(bare.parse(["2", "b"]), { column_0: 2, column_1: "b", size: null });
  assert.equal([faults(bare, ["x", "b"]), faults(bare, ["2", "b", "2", "more"])], [["0"], [""]]);
  assert.equal(parts.parse({ " x": " 1", x_2: " NULL" }), { x: 1, x_2: null });
  assert.equal(Object.values(parts.parse(["1", " a", " b"])), [1, "a", "b"]);
  assert.match((await exported(box, "parts", "zod")).losses.join(), "x_2: a repeated header");
});

// prettier-ignore
const SPELLINGS: [ColumnType, string[], ...string[]][] = [
  ["boolean", ["plain", "Y|N"], "true", "N"],
  ["integer", ["plain", "#,##0", "Y|N"], "-12", "1,234", "Y"],
  ["number", ["plain"], "-1.5e3", ".5", "5."],
  ["number", ["#.##0,# €"], "-1.234,5 €"],
  ["number", ["$#,##0.#"], "$-1,234.5", "-$1"],
  ["number", ["#,##,##0.#"], "12,34,567.5"],
  ["number", ["# ##0,#%"], "1\u00a0234,5 %"],
  ["number", ["#'##0.#"], "1’234.5"],
  ["number", ["0.#;−0.#"], "−1.5e−2"],
  ["number", ["#.##0,#", "#.##0,#-"], "1,5", "1.310,45-", "0-"],
  ["number", ["($#,##0.#)", "(0.#%)"], "($1,234.5)", "(12.5%)"],
  ["integer", ["plain", "(#,##0)", "whole float", "0@padded"], "3", "(1,234)", "-30.00", " 21 "],
  ["date", ["d MMM yyyy@intl", "d. MMM. yyyy@intl"], "1er févr. 2024", "3. März 2024", "9 МАЯ 2024"],
  ["time", ["plain", "late hours"], "23:10", "25:10:00", "47:59"],
  ["date", ["plain", "d/M/yy"], "2024-02-29", "1900-2-28", "31/12/69"],
  ["date", ["EEE, d MMM yyyy", "yyyyMMdd"], "Thu, 29 February 2024", "20240131"],
  ["datetime", ["plain"], "2024-02-29T23:59:59,50+13:30", "2024-01-05T1:00Z", "2024-01-05"],
  ["datetime", ["M/d/yyyy h:mm:ss a z"], "1/5/2024 12:30:01 AM PST", "1/5/2024 1:30:01.5 p.m. GMT+530"],
  ["datetime", ["yyyyMMdd'T'HHmmssSSSX"], "20240105T101500123-0800"],
  ["time", ["plain", "h 'o''clock' a"], "23:59:59.1-02", "11 o'clock pm"],
];

test("reads each spelling, and each near miss, as the contract does", async () => {
  const headers = SPELLINGS.map((_, at) => `c${at}`);
  const good = SPELLINGS.map(([, , sample]) => sample!);
  const overrides = SPELLINGS.map(([type, formats], at) => ({ column: headers[at], set: { type, formats } }));
  const box = await generated({ "a.csv": csvOf([headers, good]) }, { datasets: { a: { path: "a.csv", overrides } } });
  const schema = await zodSchema(box, "a");
  const edit = fc.tuple(fc.nat(30), fc.nat(1), fc.constantFrom("", ..."0123469+-−.,: eTZ%"));
  for (const [at, [type, formats, ...samples]] of SPELLINGS.entries()) {
    const read = valueReader(type, formatsOf(type, formats));
    for (const sample of samples) assert.ok(read(sample), sample);
    const agrees = (text: string, edits: [number, number, string][]) => {
      for (const [place, cut, put] of edits)
        text = text.slice(0, place % text.length) + put + text.slice((place % text.length) + cut);
      const [value, found] = [read(text), schema.safeParse(good.with(at, text)).data?.[headers[at]!]];
      if (typeof found === "string") assert.is(plainValue(type, found), value, text);
      else assert.is(found === undefined ? found : +found, Number.isFinite(+value!) ? +value! : undefined, text);
    };
    const property = fc.property(fc.constantFrom(...samples), fc.array(edit, { maxLength: 2 }), agrees);
    fc.assert(property, { seed: 1, numRuns: 400 });
  }
});

test.run();
