import { test } from "uvu";
import * as assert from "uvu/assert";
import { imported } from "../support/imports.js";
import { brief, sandbox, type Files, type Sandbox } from "../support/sandbox.js";

const ID = { name: "id", type: "integer" };
const withField = (field: object, more: object = {}) => ({ fields: [ID, { name: "v", ...field }], ...more });
const csvw = (columns: object[], more: object = {}) => ({
  "@context": "http://www.w3.org/ns/csvw",
  url: "t.csv",
  tableSchema: { columns, ...more },
});
const withColumn = (column: object) => csvw([{ titles: "id" }, { titles: "v", ...column }]);
const numbered = (...cells: string[]) => `id,v\n${cells.map((cell, at) => `${at},${cell}\n`).join("")}`;
const project = (schema: object, data: string) => imported({ "schema.json": JSON.stringify(schema), "t.csv": data });

/** What `generate` could not settle. */
async function violations(box: Sandbox) {
  const { code } = await box.flat("generate");
  const report = await box.json("check");
  assert.equal([code, report.code], Array(2).fill(brief(report).length > 0 ? 1 : 0));
  return brief(report);
}

// prettier-ignore
const CASES: [name: string, schema: object, data: string, found: string[], note?: string][] = [
  ["example files", withField({ constraints: { enum: ["on"] } }, { resources: [{ path: "t.csv" }] }), "id,v\nx,off\n", ["type_mismatch id @2", "enum_violation v @2"], "the schema's example"],
  ["a default date", withField({ type: "date" }), numbered("24/12/2023", "30/01/2024"), ["type_mismatch v @2,3"], "leading zero"],
  ["a default number", withField({ type: "number" }), numbered('"7,000.25"'), ["type_mismatch v @2"]],
  ["a default datetime", withField({ type: "datetime" }), numbered("2024-01-05T10:00:00.5+01:00", "2024-01-05"), ["type_mismatch v @3"]],
  ["a default boolean", withField({ type: "boolean" }), numbered("yes", "no", "TRUE", "0"), ["type_mismatch v @2,3"]],
  ["booleans with no pair", withField({ type: "boolean", trueValues: ["x"], falseValues: [] }), numbered("x", "y"), ["enum_violation v @3"], "pairs"],
  ["categories and a wider enum", withField({ type: "integer", categories: [{ value: 1 }, { value: 2 }], constraints: { enum: ["2", 3] } }), numbered("1", "2", "3"), ["enum_violation v @2,4"]],
  ["text around a number", withField({ type: "number", bareNumber: false }), numbered("95%"), [], "0.95, not 95"],
  ["the end of a day", withField({ type: "time" }), numbered("10:00:00+0200", "24:00:00"), ["type_mismatch v @3"], "24:00:00 is refused"],
  ["NaN and INF", withField({ type: "number" }), numbered("NaN", "-INF", "0.5"), []],
  ["a year", withField({ type: "year" }), numbered("12345", "-1", "1999"), ["range_violation v @2,3"], "1000 to 9999"],
  ["\\w", withField({ type: "string", constraints: { pattern: "[\\w ]+\\w" } }), numbered("São Tomé", "a-b"), ["pattern_violation v @3"]],
  ["a subtracted class", withField({ type: "string", constraints: { pattern: "[a-z-[aeiou]]" } }), numbered("b"), [], "cannot subtract"],
  ["a format and a pattern", withField({ type: "string", format: "email", constraints: { pattern: "a.*" } }), numbered("a@b.org", "a", "b@b.org"), ["pattern_violation v @4", "check_violation @3"]],
  ["an exclusive bound", withField({ type: "number", constraints: { exclusiveMinimum: -0.5 } }), numbered("-0.4", "-0.5"), ["check_violation @3"]],
  ["an exclusive time", withField({ type: "time", constraints: { exclusiveMaximum: "12:00:00" } }), numbered("11:59:59", "12:00:00"), ["check_violation @3"]],
  ["two bounds on a side", withField({ type: "integer", constraints: { minimum: 0, exclusiveMinimum: 4 } }), numbered("5", "4"), ["range_violation v @3"]],
  ["a bound on a month", withField({ type: "yearmonth", constraints: { minimum: "2020-06" } }), numbered("2020-06", "2020-05"), ["check_violation @3"]],
  ["the length of an array", withField({ type: "array", constraints: { maxLength: 2 } }), numbered("[100]"), [], "they count items"],
  ["a list", withField({ type: "list", itemType: "integer", delimiter: "|" }), numbered("1|2", "1|x"), ["pattern_violation v @3"]],
  ["no type", withField({ constraints: { unique: true }, format: "", title: null }), numbered("1", "1.0"), []],
  ["a field's own missing values", withField({ type: "integer", missingValues: ["-"] }, { missingValues: ["", "NA"] }), "id,v\nNA,-\n,1\n-,1\n1,NA\n1,\n", ["type_mismatch id @4", "type_mismatch v @5,6"]],
  ["a line that looks like a comment", withField({}), "# title\nid,v\n1,a\n", ["missing_column id @1", "missing_column v @1", "unexpected_column # title @1", "ragged_row @2,3"]],
  ["an extra column", withField({}), "id,v,more\n1,2,3\n", ["unexpected_column more @1"]],
  ["a missing column", withField({}), "id\n5\n", ["missing_column v @1"]],
  ["a missing key", withField({}, { primaryKey: "v" }), "id\n5\n", ["missing_column v @1"]],
  ["ragged rows", withField({}), "id,v\n1,2,3\n4\n", ["ragged_row @2,3"]],
  ["another order", withField({}), "v,id\na,1\n", ["unexpected_column @1"]],
  ["equal fields", withField({}, { fieldsMatch: "equal" }), "v,id\na,1\n", []],
  ["a subset", withField({}, { fieldsMatch: "subset" }), "more,id\na,1\n", ["missing_column v @1"]],
  ["a superset", withField({}, { fieldsMatch: "superset" }), "more,id\na,1\n", ["unexpected_column more @1"]],
  ["no header", withField({}, { dialect: { header: false } }), "1,a,b\n", ["unexpected_column #2 @1"]],
  ["translations", { resources: [{ path: "t.csv", description: { "": "Towns", fr: "Villes" }, schema: withField({}) }] }, numbered("a"), [], "several languages"],
  ["a stated delimiter", { resources: [{ path: "t.csv", dialect: { delimiter: "," }, schema: withField({}) }] }, "id;v\n1;a\n", ["missing_column id @1", "missing_column v @1", "unexpected_column id;v @1"]],
  ["CSVW: a key on a list", csvw([{ name: "id", titles: "id" }, { name: "v", titles: "v", separator: ";" }], { foreignKeys: [{ columnReference: "v", reference: { resource: "t.csv", columnReference: "id" } }] }), numbered("", "0", "0;1"), [], "it is on a list"],
  ["CSVW: a column's own nulls", csvw([{ titles: "id", datatype: "integer" }, { titles: "v", datatype: "integer", null: "NA" }]), "id,v\n,NA\nNA,1\n1,\n", ["type_mismatch id @3", "type_mismatch v @4"]],
  ["CSVW: a default date", withColumn({ datatype: "date" }), numbered("24/12/2023"), ["type_mismatch v @2"]],
  ["CSVW: a double", withColumn({ datatype: { base: "double", minExclusive: 0 } }), numbered("INF", "0"), ["check_violation @3"]],
  ["CSVW: a gYear", withColumn({ datatype: { base: "gYear", minimum: "2000" } }), numbered("2024", "24"), ["pattern_violation v @3"], "minInclusive cannot be held"],
  ["CSVW: the format of a URI", withColumn({ datatype: { base: "anyURI", format: "^https:|\\.org$" } }), numbered("https://a", "b.org", "b.com"), ["pattern_violation v @4"]],
  ["CSVW: an extra column", withColumn({}), "id,v,more\n1,2,3\n", ["unexpected_column more @1"]],
  ["CSVW: a missing column with two titles", csvw([{ name: "a", titles: ["A", "Á"] }, { titles: "v" }]), "v\n1\n", ["missing_column a @1"]],
];

for (const [name, schema, data, found, note = ""] of CASES)
  test(`an import keeps the rules: ${name}`, async () => {
    const box = await project(schema, data);
    assert.equal(await violations(box), found);
    assert.ok(box.notes.includes(note), box.notes);
  });

test("an import with no field, or with names on the wrong columns, is refused", async () => {
  const refusals: [object, string][] = [
    [{ fields: [] }, "gives no field"],
    [{ resources: [{ path: "t.csv" }] }, "gives no field"],
    [{ resources: [{ path: "t.csv", schema: "https://example.invalid/s.json" }] }, "is not fetched"],
    [csvw([]), "gives no field"],
    [{ seeds: [{ name: "t" }] }, "gives no field"],
    [csvw([{ name: "z" }, { name: "y" }]), 'names column 1 "z", but in t.csv that is the header of column 3'],
  ];
  for (const [schema, reason] of refusals) {
    const { code, stdout, stderr } = await sandbox({
      "s.json": JSON.stringify(schema),
      "t.csv": "x,y,z\n1,2,3\n",
    }).flat("import s.json");
    assert.equal([code, stdout, stderr.includes(reason)], [2, "", true], stderr);
  }
});

test("of a Flat::Schema file that saw no rows, only the overrides are imported", async () => {
  const column = (index: number, more: object = {}) => ({
    index,
    name: null,
    type: "string",
    nullable: 1,
    provenance: { rows_observed: 0 },
    ...more,
  });
  const files = (first: object): Files => ({
    "s.json": JSON.stringify({
      schema_version: 1,
      generator: { name: "Flat::Schema" },
      columns: [column(0, first), column(1)],
    }),
    "t.csv": "code,price\n1,2.5\n2,\n",
  });
  const box = await imported(files({ type: "integer", overrides: { type: "integer" } }));
  assert.equal(box.datasets.t, { path: "t.csv", overrides: [{ columnIndex: 0, set: { type: "integer" } }] });
  assert.equal(await violations(box), []);
  assert.equal(
    box.contract("t").columns.map(({ name, type }) => `${name} ${type}`),
    ["code integer", "price number"],
  );
  const bare = await imported(files({}));
  assert.equal(bare.datasets.t, { path: "t.csv" });
  assert.match(bare.notes, "it has none");
});

test("expectColumns holds later data and validate to the list, and the gate sees it go", async () => {
  const box = await project(withField({ type: "integer" }), numbered("1"));
  await box.flat("generate");
  box.commit();
  assert.equal(brief(await box.write({ "u.csv": "v,id\n1,2\n" }).json("validate u.csv --dataset t")), [
    "unexpected_column @1",
  ]);
  assert.equal(await violations(box.write({ "t.csv": "id,w\n1,2\n" })), [
    "missing_column v @1",
    "unexpected_column w @1",
  ]);
  assert.is(box.git("status", "--short", "schemas"), "");
  box.write({ "t.csv": numbered("1") }).configure({ datasets: { t: { ...box.datasets.t, expectColumns: undefined } } });
  await box.flat("generate");
  const report = await box.json("check --base main");
  assert.equal([report.code, brief(report)], [1, ["check_changed"]]);
});

test.run();
