import { Ajv2020 } from "ajv/dist/2020.js";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compilePattern } from "../../src/rules/columns/pattern.js";
import { ecmaPattern } from "../../src/convert/export/ecma-pattern.js";
import { MARKER } from "../../src/convert/export/target.js";
import { awkwardProject, examplesProject } from "../support/export-data.js";
import type { Sandbox } from "../support/sandbox.js";
import { EXAMPLE_FILES, exported, rawRows, termsProject, zodSchema } from "../support/typed-rows.js";

const ajv = new Ajv2020({ strict: true });
const validator = async (box: Sandbox, dataset: string) =>
  ajv.compile(JSON.parse((await exported(box, dataset, "json-schema")).text));
const asJson = (row: object) =>
  JSON.parse(JSON.stringify(row, (_, value) => (typeof value === "bigint" ? Number(value) : value)));

test("accepts the typed rows of the examples, and refuses bad ones", async () => {
  const box = examplesProject();
  for (const [dataset, file, delimiter] of EXAMPLE_FILES) {
    const [valid, schema] = [await validator(box, dataset), await zodSchema(box, dataset)];
    for (const raw of rawRows(box, file, delimiter)) assert.ok(valid(schema.parse(raw)), ajv.errorsText(valid.errors));
  }
  const valid = await validator(box, "orders");
  const order = { order_id: 1, customer_id: 1, sku: "a", qty: 1, status: "paid", placed_at: "", discount: null };
  for (const placed_at of ["2024-02-29", "2000-02-29T23:59:59.5", "2024-01-05T10:00Z", "2024-01-05T10:00:00-05:30"])
    assert.ok(valid({ ...order, placed_at }), placed_at);
  const dates = ["2023-02-29", "1900-02-29", "2024-04-31", "2024-01-05T24:00:00"].map((placed_at) => ({ placed_at }));
  for (const bad of [...dates, { qty: 0 }, { qty: 1.5 }, { status: "x" }, { sku: null }, { sku: undefined }, { x: 1 }])
    assert.not.ok(valid({ ...order, placed_at: "2024-01-05", ...bad }), JSON.stringify(bad));
});

test("checks awkward names, __proto__ too", async () => {
  const box = await awkwardProject();
  const [valid, schema] = [await validator(box, "awkward"), await zodSchema(box, "awkward")];
  for (const row of rawRows(box, "awkward.csv").map((raw) => asJson(schema.parse(raw)))) {
    assert.ok(valid(row), ajv.errorsText(valid.errors));
    for (const bad of [{ ["__proto__"]: "xp" }, { größe: "its" }, { "1st": 11 }])
      assert.not.ok(valid({ ...row, ...bad }));
  }
});

test("keeps every digit of a bound, and lists what it loses", async () => {
  const box = await termsProject();
  const { text, losses } = await exported(box, "terms", "json-schema");
  assert.match(text, MARKER);
  assert.match(text, '"maximum": 9007199254740995\n');
  assert.equal(losses, [
    "that (size, code) is unique across rows",
    "big: that its integers pass 2^53, where many JSON parsers round them",
    "code: the pattern, which needs flags or other syntax of RE2",
    "year: pattern",
    "day: minimum",
    "at: maximum",
    "slot: enum",
  ]);
  const row = asJson((await zodSchema(box, "terms")).parse(rawRows(box, "terms.csv")[0]));
  assert.ok((await validator(box, "terms"))({ ...row, answer: null }));
  assert.ok((await validator(box, "parts"))({ x: 1, x_2: null }));
});

test("a pattern matches in JavaScript what it matches in RE2", async () => {
  const patterns = String.raw`a|ab \pL+ \p{Greek} \p{^Lu} [[:alpha:]_]+ [\w-.]+ []a]+ [^]a] [a\-c] \Qa.b\E \Aa\z a\-b \_
    \x{1F600} \x61 \141 . (?s). (?i)ab \s \S [\s\S] [^\s] [\S] (?P<n>a)b a{,2} a{1,2} a} \.\* [[a] [+-.]`.split(/\s+/);
  const texts = [..."abcA_-.,][α😀 \n\r\v\u00a0", "", "ab", "AB", "aa", "a.b", "a-b", "a{,2}", "a}", ".*", "a\n"];
  for (const pattern of patterns) {
    const { source, ignoreCase } = ecmaPattern(pattern)!;
    const expression = new RegExp(source, ignoreCase ? "iu" : "u");
    const matched = texts.filter((text) => expression.test(text));
    assert.equal(matched, texts.filter(await compilePattern(pattern)), pattern);
  }
  for (const pattern of ["a(?i:b)", "(?m)a", "[[:^alpha:]]"]) assert.is(ecmaPattern(pattern), undefined);
});

test.run();
