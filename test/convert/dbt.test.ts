import { test } from "uvu";
import * as assert from "uvu/assert";
import { parse } from "yaml";
import { AWKWARD_HEADERS, awkwardProject, examplesProject } from "../support/export-data.js";
import { generated, type Sandbox } from "../support/sandbox.js";

async function exported(box: Sandbox, dataset: string) {
  const { code, stdout, stderr } = await box.flat(`export ${dataset} --to dbt`);
  assert.is(code, 0, stderr);
  const table = parse(stdout, { version: "1.1" }).sources[0].tables[0];
  return { stderr, table, columns: table.columns as { name: string; description?: string; data_tests?: unknown[] }[] };
}

test("keys, nulls and enums become the built-in tests", async () => {
  const { columns, stderr } = await exported(examplesProject(), "orders");
  const to = { to: "source('flat', 'customers')", field: "{{ adapter.quote('customer_id') }}" };
  assert.equal(columns[0]!.data_tests, ["not_null", "unique"]);
  assert.equal(columns[1]!.data_tests, ["not_null", { relationships: { arguments: to } }]);
  assert.equal(columns[4]!.data_tests![1], {
    accepted_values: { arguments: { values: ["open", "paid", "refunded"] } },
  });
  assert.equal(columns[6], { name: "discount", quote: true });
  assert.match(stderr, "qty: minimum");
});

test("Jinja stays text, and quotes are doubled where dbt writes SQL", async () => {
  const { columns, table } = await exported(await awkwardProject(), "awkward");
  assert.is(columns.length, AWKWARD_HEADERS.length);
  assert.is(table.description, "Line one\nline */ two");
  assert.is(columns[1]!.name, 'a ""b""');
  assert.is(columns[8]!.name, String.raw`{{ '$\u007bz\u007d \u007b\u007b w \u007d\u007d' }}`);
  assert.match(columns[5]!.description!, /^{{ '[^'{}]+' }}$/);
  assert.equal(columns[5]!.data_tests![1], { accepted_values: { arguments: { values: ["it''s", 'a "q"'] } } });
});

test("members keep their values, and a key of several columns is not split", async () => {
  const overrides = [
    { column: "no", set: { enum: ["on", "1:30", "env_var(x)"] } },
    { column: "n", set: { enum: ["9007199254740993"] } },
  ];
  const box = await generated(
    { "a.csv": "no,n\non,9007199254740993\n" },
    { datasets: { a: { path: "a.csv", primaryKey: ["no", "n"], overrides } } },
  );
  const { columns, stderr } = await exported(box, "a");
  const accepts = (given: object) => ["not_null", { accepted_values: { arguments: given } }];
  assert.equal(columns, [
    { name: "no", quote: true, data_tests: accepts({ values: ["on", "1:30", "{{ 'env_var(x)' }}"] }) },
    { name: "n", quote: true, data_tests: accepts({ values: ["9007199254740993"], quote: false }) },
  ]);
  assert.match(stderr, "no, n: a unique key of several columns");
});

test.run();
