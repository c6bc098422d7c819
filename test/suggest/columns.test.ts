import { test } from "uvu";
import * as assert from "uvu/assert";
import { suggestDeclarations } from "../../src/commands/suggest/suggester.js";
import { generated } from "../support/sandbox.js";
import { lines, suggestFor, table } from "./support.js";

/** Each column is its header, and then the values that it goes round. */
function columns(rows: number, ...given: string[][]) {
  const cell = (values: string[], at: number) => JSON.stringify(values[at % values.length]);
  const header = given.map(([name]) => name).join();
  return { "t.csv": table(header, rows, (at) => given.map(([, ...values]) => cell(values, at))) };
}
const many = (value: (at: number) => string) => Array.from({ length: 12 }, (_, at) => value(at));
const MASS = ["mass", "1", "NA", "3"];
const FIVE = [..."abcde"].map((name) => [name, "1", "NA"]);

// prettier-ignore
const TYPES: [why: string, columns: string[][], expected: string[], options?: object][] = [
  ["a token for the dataset", [MASS, ["sex", "male", "NA"]], ['nullTokens ["NA"]']],
  ["a token for one column, where it is a code in another", [MASS, ["land", "DE", "NA", "ZA"]], ['mass nullTokens ["NA"]']],
  ["room for a country that has yet to come", [MASS, ["country", "DE", "ZA"]], ['mass nullTokens ["NA"]']],
  ["one exception to a token that many need", [...FIVE, ["land", "DE", "NA"]], ['nullTokens ["NA"]', "land nullTokens []"]],
  ["no token where it may be an answer", [["n", "1", "None"], ["sauce", "Hot", "None"]], ['n nullTokens ["None"]']],
  ["rarer tokens, even far down", [["n", "1", ...many(() => "n.d."), ":"], ["m", "1"]], ['n nullTokens [":","n.d."]']],
  ["no token for a column that stays text", [["n", "1", ...many(() => "n.d."), "heavy"], ["m", "a", "NA"]], []],
  ["a token beside those declared", [MASS, ["m", "1"]], ['mass nullTokens ["NULL","NA"]'], { nullTokens: ["NULL"] }],
  ["no token against an empty list", [MASS, ["m", "1"]], [], { nullTokens: [] }],
  ["no token in a column that a rule reads", [MASS, ["m", "1", "NA"]], ['m nullTokens ["NA"]'], { checks: [{ assert: "mass <> 'x'" }] }],
  ["compact dates by name", [["StartDate", "20240115", "NA"], ["visits", "20240115"], ["date_id", "20240115"]],
    ['nullTokens ["NA"]', 'StartDate formats ["yyyyMMdd"]']],
  ["no date where a late value is none", [["date", ...many((at) => `202401${10 + at}`), "20240231"], ["m", "1"]], []],
  ["amounts, with a negative one far down", [["price", ...many((at) => `$1,00${at % 9}.50`), "($3.00)"], ["m", "1"]],
    ['price formats ["$#,##0.#","($#,##0.#)"]']],
  ["amounts with a decimal comma", [["total", "1.200,50 €", "3,00 €"], ["m", "1"]], ['total formats ["#.##0,#€"]']],
  ["an offer of amounts that the name does not bear out", [["tier", "$5", "$10"], ["m", "1"]], ['? tier formats ["$#,##0.#"]']],
  ["no amounts in two currencies, or with an unknown decimal mark", [["price", "$5", "€5"], ["cost", "€1.200"]], []],
];

for (const [why, given, expected, options] of TYPES)
  test(`suggests ${why}`, async () =>
    assert.equal(lines(await suggestFor(columns(20, ...given), options), "nullTokens", "formats"), expected));

test("offers enums, ranges, orders, composite keys and appendOnly, and is sure of none", async () => {
  const day = (at: number) => `2024-01-${10 + at}`;
  const text = table("day,shop,qty,change,Due On", 20, (at) => [
    day(at >> 1),
    "ab"[at % 2],
    at,
    at,
    day(10 + (at >> 1)),
  ]);
  const found = await suggestFor({ "t.csv": text });
  assert.equal(lines(found, "primaryKey", "enum", "minimum", "checks", "guards"), [
    "guards true",
    '? primaryKey ["day","shop"]',
    '? shop enum ["a","b"]',
    "? qty minimum 0",
    `? checks [{"assert":"\\"Due On\\" >= day"}]`,
    '? guards {"appendOnly":true}',
  ]);
  assert.equal(await suggestFor({ "t.csv": text }, { guards: false }, { sureOnly: true }), []);
});

test("offers no measure as part of a key", async () => {
  const text = table("day,people", 20, (at) => [`2024-01-${10 + (at >> 1)}`, 1000 + at]);
  assert.equal(lines(await suggestFor({ "t.csv": text }), "primaryKey"), []);
});

test("offers the terms that a stored contract has wider than the data needs", async () => {
  const box = await generated({ "t.csv": "a,b\n1,\nx,2\n3,4\n" }, { datasets: { t: { path: "t.csv" } } });
  box.write({ "t.csv": "a,b\n1,1\n1,2\n3,4\n" });
  const contractOf = () => box.contract("t");
  const found = await suggestDeclarations(box.root, [{ name: "t", path: "t.csv" }], { contractOf });
  assert.equal(lines(found, "type", "nullable"), ['? a type "integer"', "? b nullable false"]);
});

test("a first row of missing values is not skipped as a second header", async () => {
  const suggested = async (first: string) => {
    const files = { "t.csv": table(`name,a,b\n${first}`, 12, (at) => `c${at},${at}.5,2`) };
    return lines(await suggestFor(files), "skipRowsAfterHeader");
  };
  assert.equal([await suggested("x,#DIV/0!,NA"), await suggested(",kg,cm")], [[], ["skipRowsAfterHeader 1"]]);
});

test.run();
