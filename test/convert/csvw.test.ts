import { test } from "uvu";
import * as assert from "uvu/assert";
import { AWKWARD_HEADERS, AWKWARD_ROWS, awkwardProject, csvOf, examplesProject } from "../support/export-data.js";
import { brief, generated } from "../support/sandbox.js";

test("the examples pass their exports, from another folder", async () => {
  const box = examplesProject();
  for (const dataset of ["customers", "products"]) {
    assert.is((await box.flat(`export ${dataset} --to csvw --out meta/${dataset}.json`)).code, 0);
    const report = await box.json(`csvw validate meta/${dataset}.json`);
    assert.equal([report.findings, report.datasets[0].path], [[], `examples/${dataset}.csv`]);
  }
  box.write({ "examples/products.csv": `${box.read("examples/products.csv")}KT-0100;Pot;-1,5;1;maybe;31.02.2022\n` });
  assert.equal((await box.json("csvw validate meta/products.json")).findings.map(({ code }) => code).sort(), [
    "duplicate_key",
    "range_violation",
    "type_mismatch",
    "type_mismatch",
  ]);
});

test("a glob is a loss, and the file that is named is the one that is validated, with its foreign keys", async () => {
  const box = examplesProject();
  assert.match((await box.flat("export orders --to csvw --out orders.json")).stderr, "a url names one file");
  assert.equal((await box.json("csvw validate examples/orders/2024-01.csv --metadata orders.json")).findings, []);
  const [header] = box.read("examples/orders/2024-01.csv").split("\n");
  box.write({ "new.csv": `${header}\n1,9,KT-0100,1,lost,2024-01-03T09:14:07Z,1234.567%\n` });
  const report = await box.json("csvw validate new.csv --metadata orders.json");
  assert.equal(brief(report).sort(), ["foreign_key_violation customer_id @2", "pattern_violation status @2"]);
});

test("awkward headers pass, and a bad row does not", async () => {
  const box = await awkwardProject();
  await box.flat("export awkward --to csvw --out m.json");
  assert.equal((await box.json("csvw validate m.json")).findings, []);
  box.write({ "bad.csv": csvOf([AWKWARD_HEADERS, AWKWARD_ROWS[0].with(3, "pp")]) });
  assert.equal(brief(await box.json("csvw validate bad.csv --metadata m.json")), ["pattern_violation __proto__ @3"]);
});

test("free padding, rival formats and null references raise no false alarm", async () => {
  const rows = [
    ["id", "boss", "at", "either", "cost", "a.b."],
    ["1", "", "2024/01/05 09:30:00.25", "1/2/2024", "$1,200.505", "1,234"],
    ["2", "1", "2024/1/5 9:30:00", "3/4/2024", "$3", "12345.6789"],
  ];
  const foreignKeys = [{ columns: ["boss"], references: { dataset: "t", columns: ["id"] } }];
  const overrides = [{ column: "cost", set: { formats: ["$#,##0.00"] } }];
  const t = { path: "a b#.csv", primaryKey: ["id"], foreignKeys, overrides };
  const box = await generated({ "a b#.csv": csvOf(rows) }, { datasets: { t } });
  const { stderr } = await box.flat("export t --to csvw --out m.json");
  assert.match(stderr, /\(boss\) is left out: it may be null[^]*either: it is a string/);
  assert.equal((await box.json("csvw validate m.json")).findings, []);
});

test.run();
