import initSqlJs from "sql.js";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parse } from "yaml";
import { generated } from "../support/sandbox.js";
import { exported } from "../support/typed-rows.js";

const ROWS = [
  [1, "open", 5, "ab", 1],
  [2, "odd", -1, "ab", 9],
  [3, null, 50, "ABCD", 1],
];
const FILES = {
  "t.csv": `id,status,qty,code,parent\n${ROWS.map((row) => row.join(",")).join("\n")}\n`,
  "p.csv": "id,x\n1,a\n1,b\n",
};
const parents = { path: "p.csv", overrides: [{ column: "id", set: { unique: true }, tolerate: 1 }] };
const references = { dataset: "parents", columns: ["id"] };
const box = await generated(FILES, {
  datasets: {
    parents,
    t: {
      path: "t.csv",
      primaryKey: ["id"],
      overrides: [
        { column: "id", set: { unique: true, nullable: false }, tolerate: 3 },
        { column: "status", set: { enum: ["open"], nullable: false }, tolerate: 1 },
        { column: "qty", set: { minimum: 0 }, tolerate: "50%" },
        { column: "qty", set: { maximum: 99 } },
        { column: "code", set: { pattern: "[a-z]+", length: { max: 2 }, unique: true }, level: "warning" },
      ],
      foreignKeys: [{ columns: ["parent"], references, tolerate: "40%" }],
    },
    strict: { path: "p.csv", foreignKeys: [{ columns: ["id"], references }] },
  },
});
const { Database } = await initSqlJs();

async function loaded() {
  const database = new Database();
  database.exec("PRAGMA foreign_keys = ON");
  for (const dataset of ["parents", "t", "strict"]) database.exec((await exported(box, dataset, "sqlite")).text);
  for (const table of ["parents", "strict"]) database.exec(`INSERT INTO "${table}" VALUES (1, 'a'), (1, 'b')`);
  for (const row of ROWS) database.exec("INSERT INTO t VALUES (?, ?, ?, ?, ?)", row);
  return database;
}

test("a table loads the rows that pass, and still refuses what is strict", async () => {
  assert.is((await box.flat("check")).code, 0);
  const database = await loaded();
  assert.throws(() => database.exec("INSERT INTO t VALUES (4, 'open', 100, 'x', 1)"), /CHECK/);
  assert.throws(() => database.exec("INSERT INTO t VALUES (1, 'open', 1, 'x', 1)"), /UNIQUE/);
});

test("a target with no thresholds leaves out each tolerated rule, and says so", async () => {
  for (const format of ["postgres", "duckdb", "sqlite", "typescript", "zod", "json-schema", "csvw", "table-schema"]) {
    const { text, losses } = await exported(box, "t", format);
    const withoutNotes = text.replace(/^(--|\/\/|.*Do not edit).*/gm, "");
    assert.not.match(withoutNotes, /["']open["']|\[a-z\]\+|parents/, format);
    assert.equal(
      losses.filter((loss) => loss.includes(", since ")),
      [
        "status: not null, since up to 1 row may fail",
        "status: enum, since up to 1 row may fail",
        "qty: minimum, since up to 50% of the rows may fail",
        ...["length", "pattern", "unique"].map((name) => `code: ${name}, since a failure is only a warning`),
        "the foreign key (parent) to parents, since up to 40% of the rows may fail",
      ],
    );
  }
  assert.match((await exported(box, "t", "typescript")).text, "status: string | null;");
});

test("dbt gets severities and thresholds that count rows", async () => {
  const { text, losses } = await exported(box, "t", "dbt");
  const [id, status, , code, parent] = parse(text).sources[0].tables[0].columns.map((each) => each.data_tests);
  const config = { error_if: ">1", warn_if: ">1" };
  assert.equal(id, ["not_null", "unique"]);
  assert.equal(status[0], { not_null: { config } });
  assert.equal(status[1].accepted_values.config, { ...config, fail_calc: "coalesce(sum(n_records), 0)" });
  assert.equal(code, ["not_null", { unique: { config: { severity: "warn" } } }]);
  assert.equal(parent[1].relationships.config, { severity: "warn" });
  assert.match(losses.join("\n"), "parent: the tolerance of 40%");
});

test("ODCS gets quality rules in place of the hard constraints", async () => {
  const { text, losses } = await exported(box, "t", "odcs");
  const [table] = parse(text).schema;
  const [, status, qty, code] = table.properties;
  assert.equal([status.required, code.unique, table.relationships], [false, undefined, undefined]);
  assert.equal([qty.logicalTypeOptions, code.logicalTypeOptions], [{ format: "i64", maximum: 99 }, undefined]);
  assert.equal(status.quality[0], { type: "library", metric: "nullValues", mustBeLessOrEqualTo: 1, unit: "rows" });
  assert.equal(code.quality[2], { type: "library", metric: "duplicateValues", mustBe: 0, severity: "warning" });
  const database = await loaded();
  const resultOf = ({ name, quality: [{ query }] }) =>
    database.exec(query.replace("{object}", "t").replaceAll("{property}", name))[0].values[0][0];
  assert.equal([resultOf(code), resultOf(qty), qty.quality[0].unit], [1, 100 / 3, "percent"]);
  assert.equal(losses, ["the foreign key (parent) to parents, since up to 40% of the rows may fail"]);
});

test("the dictionary states each tolerance", async () => {
  const { text } = await exported(box, "t", "markdown");
  assert.match(text, "| no, with exceptions | one of `open`<br>_not null, enum: up to 1 row may fail_ |");
  assert.match(text, "to `parents` (`id`); up to 40% of the rows may fail");
  assert.not.match(text, /up to 3 rows|\*\*Unique/);
});

test.run();
