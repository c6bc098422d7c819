import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseContract, toYaml, type Finding } from "../../src/index.js";
import { nativeHolds, widestNative } from "../../src/values/native.js";
import { FORMATS, inEveryFormat, WRITERS, type PlainTable } from "../support/every-format.js";
import { parquetOf } from "../support/parquet.js";
import { brief, generated, sandbox } from "../support/sandbox.js";

const orders = (...customers: (string | null)[]): PlainTable => ({
  columns: [
    { name: "id", type: "integer" },
    { name: "customer", type: "integer" },
    { name: "placed", type: "date" },
  ],
  rows: customers.map((customer, at) => [`${at + 1}`, customer, `2024-03-2${at}`]),
});

test("a foreign key joins any format to a CSV, and each format names the place in its own way", async () => {
  const foreignKeys = [{ columns: ["customer"], references: { dataset: "customers", columns: ["id"] } }];
  const datasets = Object.fromEntries(FORMATS.map((format) => [format, { path: `t.${format}`, foreignKeys }]));
  const box = sandbox(
    { ...(await inEveryFormat(orders("7", "9", null))), "customers.csv": "id,name\n7,Ann\n8,Bo\n" },
    { datasets: { ...datasets, customers: { path: "customers.csv", primaryKey: ["id"] } } },
  );
  await box.flat("generate");
  const { findings } = (await box.json("check")) as { findings: Finding[] };
  assert.equal(
    findings.flatMap(({ locations }) => locations),
    [
      { file: "t.csv", line: 3, row: 2, value: "9" },
      { file: "t.json", line: 3, row: 2, value: "9" },
      { file: "t.jsonl", line: 2, row: 2, value: "9" },
      { file: "t.parquet", row: 2, value: "9" },
      { file: "t.xlsx", row: 2, cell: "Orders!B3", value: "9" },
    ],
  );
  const { stdout } = await box.flat("check");
  for (const place of ["t.jsonl:2", "t.parquet, row 2", "t.xlsx, Orders!B3"]) assert.match(stdout, place);
});

test("converting a dataset is one change, whatever dialect and formats the CSV had", async () => {
  const text = "id;customer;placed\n1;7;20/03/2024\n2;8;21/03/2024\n";
  for (const format of FORMATS.slice(1)) {
    const box = await generated({ "t.csv": text }, { datasets: { t: { path: "t.csv" } } });
    box.write({ "t.csv": null, [`t.${format}`]: await WRITERS[format](orders("7", "8")) });
    const { findings } = await box.configure({ datasets: { t: { path: `t.${format}` } } }).json("check");
    const changes = (findings as Finding[]).filter(({ id }) => id).map(({ code, from, to }) => ({ code, from, to }));
    assert.equal(changes, [{ code: "dialect_changed", from: { format: "csv" }, to: { format } }]);
    await box.flat("generate");
    assert.is((await box.flat("check")).code, 0);
    assert.not.match(box.read("schemas/t.schema.yaml"), "delimiter");
    assert.is(box.contract("t").source.delimiter, ",");
  }
});

test("a wider or narrower native type has the impact of a wider or narrower type", async () => {
  const file = async (type: string) => ({ "t.parquet": await parquetOf(`select 1::${type} as n`) });
  const box = await generated(await file("int"), { datasets: { t: { path: "t.parquet" } } });
  const changeTo = async (type: string) => {
    const { findings } = await box.write(await file(type)).json("check");
    return (findings as Finding[]).map(({ code, from, to, impact }) => [code, from, to, impact]);
  };
  assert.equal(await changeTo("smallint"), [["type_changed", "int32", "int16", "safe"]]);
  assert.equal(await changeTo("bigint"), [["type_changed", "int32", "int64", "breaking"]]);
  assert.equal(brief(await box.json("validate t.parquet --dataset t")), ["type_mismatch n @"]);
});

test("native types hold one another by their values", () => {
  const wider = [
    ["int64", "uint32"],
    ["decimal(12,3)", "decimal(10,2)"],
    ["timestamp(us,utc)", "timestamp(ms,utc)"],
    ["map<string,list<number>>", "map<string,list<integer>>"],
    ["list<integer>", "list<>"],
    ["struct<a:int64,b:string>", "struct<a:int32,b:string>"],
  ] as const;
  for (const [wide, narrow] of wider)
    assert.equal([nativeHolds(wide, narrow), nativeHolds(narrow, wide)], [true, false]);
  const apart = [
    ["int32", "uint32", "int64"],
    ["decimal(10,2)", "decimal(10,4)", "decimal(12,4)"],
    ["timestamp(us)", "timestamp(us,utc)", "any"],
    ["list<string>", "list<integer>", "list<any>"],
  ] as const;
  for (const [a, b, both] of apart)
    assert.equal([nativeHolds(a, b), nativeHolds(b, a), widestNative(a, b)], [false, false, both]);
});

test("text keeps its type unless formats are declared, and an empty string is not null", async () => {
  const lines = (...values: string[]) => ({ "t.jsonl": values.map((n) => `{"n":${n},"s":""}\n`).join("") });
  const declaring = (set: object) => ({ datasets: { t: { path: "t.jsonl", overrides: [{ column: "n", set }] } } });
  const box = await generated(lines("1", "2"), declaring({ type: "integer" }));
  assert.not.ok(box.contract("t").columns[1]!.nullable);
  assert.equal(brief(await box.write(lines("1", '"2"')).json("check")), ["type_mismatch n @2"]);
  await box.configure(declaring({ type: "integer", formats: ["#,##0"], maximum: 5 })).flat("generate");
  assert.equal(brief(await box.write(lines("1", '"1,200"')).json("check")), ["range_violation n @2"]);
});

test("a key that a record lacks makes a column optional, unless it is declared not to be null", async () => {
  const files = { "t.jsonl": '{"id":1,"boss":1,"note":"a"}\n{"id":2}\n' };
  const foreignKeys = [{ columns: ["boss"], references: { dataset: "t", columns: ["id"] } }];
  const overrides = [{ column: "note", set: { nullable: false } }];
  const box = await generated(files, {
    datasets: { t: { path: "t.jsonl", primaryKey: ["id"], foreignKeys, overrides } },
  });
  const { optional, nullable } = box.contract("t").columns[1]!;
  assert.equal({ optional, nullable }, { optional: true, nullable: false });
  assert.equal(brief(await box.json("check")), ["missing_column note @2"]);
});

// The fixtures are frozen. Add new ones; never edit these.
for (const format of ["parquet", "json", "xlsx", "zip"]) {
  test(`a stored contract for ${format} opens whole, and is written back byte for byte`, () => {
    const text = readFileSync(new URL(`../contract/fixtures/format-2-${format}.yaml`, import.meta.url), "utf8");
    const { source } = parseContract(text);
    assert.is(source.member ? "zip" : source.format, format);
    assert.fixture(toYaml(parseContract(text)), text);
  });
}

test.run();
