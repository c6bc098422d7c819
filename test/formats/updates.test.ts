// What everyday updates, reports, exports and imports make of the formats whose cells have types.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { inEveryFormat, WRITERS, type PlainTable } from "../support/every-format.js";
import { imported } from "../support/imports.js";
import { parquetOf } from "../support/parquet.js";
import { brief, generated } from "../support/sandbox.js";
import { zodSchema } from "../support/typed-rows.js";

const table = (name: (id: number) => string | null = (id) => `n${id}`, length = 40): PlainTable => ({
  columns: [
    { name: "id", type: "integer" },
    { name: "name", type: "string" },
  ],
  rows: Array.from({ length }, (_, at) => [String(at + 1), name(at + 1)]),
});

async function files(rows: PlainTable) {
  const all = await inEveryFormat(rows);
  return { ...all, "t.json": String(all["t.json"]).replaceAll("\n", "") };
}

async function project(rows = table()) {
  const formats = ["json", "jsonl", "parquet", "xlsx"];
  const datasets = Object.fromEntries(formats.map((each) => [each, { path: `t.${each}`, primaryKey: ["id"] }]));
  const box = await generated(await files(rows), { defaults: { guards: true }, datasets });
  box.commit();
  return box;
}

const trips = ({ findings }: { findings: { dataset: string; guard?: string }[] }) =>
  findings.flatMap(({ dataset, guard }) => (guard ? `${dataset} ${guard}` : []));

test("text that goes empty or to spaces trips nullRise", async () => {
  const box = await project();
  box.write(await files(table((id) => (id > 16 ? `n${id}` : id > 4 ? " " : ""))));
  box.write({ "t.xlsx": await WRITERS.xlsx(table((id) => (id > 16 ? `n${id}` : " "))) });
  assert.equal(trips(await box.json("check")), [
    "json nullRise",
    "jsonl nullRise",
    "parquet nullRise",
    "xlsx nullRise",
  ]);
});

test("a spreadsheet's errors, and NaN in Parquet, trip nullRise", async () => {
  const files = async (failed: number) => ({
    "t.xlsx": await WRITERS.xlsx(table((id) => (id > failed ? `n${id}` : "#REF!"))),
    "t.parquet": await parquetOf(
      `select range id, if(range < 1500 * ${failed}, 'nan', range::text)::double x from range(60000)`,
    ),
  });
  const datasets = { parquet: { path: "t.parquet" }, xlsx: { path: "t.xlsx" } };
  const box = await generated(await files(0), { defaults: { guards: true }, datasets });
  box.commit();
  assert.equal(trips(await box.write(await files(20)).json("check")), ["parquet nullRise", "xlsx nullRise"]);
});

test("a column's first failed calculation trips strayValues, unless it means missing", async () => {
  const files = async (error?: string, float = "1") => ({
    "t.xlsx": await WRITERS.xlsx(table((id) => (id === 3 && error) || (id > 1 ? `n${id}` : null))),
    "t.parquet": await parquetOf(`select range id, if(range = 9, '${float}', range::text)::double x from range(26000)`),
  });
  const datasets = {
    parquet: { path: "t.parquet", primaryKey: ["id"] },
    xlsx: { path: "t.xlsx", nullTokens: ["#NUM!"] },
  };
  const box = await generated(await files(), { defaults: { guards: true }, datasets });
  box.commit();
  for (const failed of [files("#REF!", "nan"), files("#N/A", "inf")])
    assert.equal(trips(await box.write(await failed).json("check")), ["parquet strayValues", "xlsx strayValues"]);
  box.commit();
  assert.is((await box.write(await files("#REF!", "nan")).json("check")).code, 0);
  box.write(await files()).commit();
  assert.is((await box.write(await files("#NUM!")).json("check")).code, 0);
});

test("a damaged page that only the guards read is an error", async () => {
  const bytes = await parquetOf("select range id, 'n' || range x from range(26000)");
  const box = await generated({ "t.parquet": bytes }, { datasets: { t: { path: "t.parquet", guards: true } } });
  box.commit();
  const from = Math.floor(bytes.length * 0.8);
  const report = await box.write({ "t.parquet": bytes.fill(255, from, from + 500) }).json("check");
  assert.equal([report.code, brief(report)], [1, ["malformed_csv"]]);
});

test("Parquet parts that were joined end to end are refused", async () => {
  const part = (from: number) => parquetOf(`select range id, range % 2 kind from range(${from}, ${from + 40})`);
  const box = await generated({ "t.parquet": await part(0) }, { datasets: { t: { path: "t.parquet" } } });
  const { code, stdout } = await box
    .write({ "t.parquet": Buffer.concat([await part(0), await part(40)]) })
    .flat("check");
  assert.is(code, 1);
  assert.match(stdout, "several Parquet files joined end to end");
});

test("the first number or boolean in a JSON column of text trips strayValues", async () => {
  const lines = (...zips: unknown[]) => ({
    "t.jsonl": ["10", "20", "30", "40", "50", ...zips].map((zip) => `${JSON.stringify({ zip })}\n`).join(""),
  });
  const box = await generated(lines(), { datasets: { t: { path: "t.jsonl", guards: true } } });
  box.commit();
  assert.equal(trips(await box.write(lines("60")).json("check")), []);
  assert.equal(trips(await box.write(lines(60)).json("check")), ["t strayValues"]);
  box.commit();
  assert.equal(trips(await box.write(lines(60, 70)).json("check")), []);
});

test("text that spelt only numbers or dates trips strayValues, but not on a word for missing", async () => {
  for (const spelt of [(id: number) => `${id}.50`, (id: number) => `2024-01-02 10:${10 + id}:00`]) {
    const box = await project(table(spelt));
    box.write(await files(table((id) => (id === 1 ? "oops" : id === 2 ? "N/A" : spelt(id)))));
    const report = await box.json("check");
    assert.equal(
      trips(report),
      ["json", "jsonl", "parquet", "xlsx"].map((each) => `${each} strayValues`),
    );
    for (const { guard, count, locations } of report.findings)
      if (guard) assert.equal([count, locations[0].value], [1, "oops"]);
  }
});

test("check says where the first list of another native type is", async () => {
  const box = await generated({ "t.jsonl": '{"l":[1]}\n' }, { datasets: { t: { path: "t.jsonl" } } });
  assert.match((await box.write({ "t.jsonl": '{"l":[1]}\n{"l":["a"]}\n' }).flat("check")).stdout, "is at t.jsonl:2");
});

test("an empty Parquet part trips rowLoss only when no part beside it brings rows", async () => {
  const part = (rows: number) => parquetOf(`select range as id from range(${rows})`);
  const config = { datasets: { t: { path: "t/*.parquet", guards: true } } };
  const box = await generated({ "t/part-0.parquet": await part(9) }, config);
  box.commit();
  assert.equal(trips(await box.write({ "t/part-1.parquet": await part(0) }).json("check")), ["t rowLoss"]);
  assert.is((await box.write({ "t/part-2.parquet": await part(9) }).json("check")).code, 0);
});

test("lost and changed rows are placed by row or cell, and a null is told from empty text", async () => {
  const box = await project(table((id) => (id === 2 ? null : `n${id}`)));
  box.write(await files(table((id) => (id === 2 ? "" : `n${id}`), 30)));
  const checked = (await box.flat("check json xlsx")).stdout;
  assert.match(checked, /stood at rows 31, 32[^]*stood at rows 32, 33/);
  const { stdout } = await box.flat("diff --rows");
  assert.match(stdout, /t\.json, row 31 +31/);
  assert.match(stdout, /t\.jsonl:31 +31/);
  assert.match(stdout, /t\.xlsx, Orders!A32 +31/);
  assert.match(stdout, /t\.parquet, row 2 +2 +name +\(null\)\n/);
});

test("an incident in the history is placed by row", async () => {
  const box = await project();
  const { columns, rows } = table();
  box.write(await files({ columns, rows: [...rows, rows[0]!] })).commit();
  const { stdout } = await box.flat("log parquet --from-data");
  assert.match(stdout, /t\.parquet, row 1/);
  assert.not.match(stdout, /t\.parquet:\d/);
});

test("exports let a JSON record lack an optional key, and hold empty text", async () => {
  const data = '{"id":1,"note":"","extra":5}\n{"id":2,"note":"x"}\n';
  const box = await generated({ "t.jsonl": data }, { datasets: { t: { path: "t.jsonl" } } });
  const [, note, extra] = JSON.parse((await box.flat("export t --to table-schema")).stdout).fields;
  assert.equal([note.missingValues, note.constraints, extra.constraints], [[], { required: true }, undefined]);
  const { columns } = JSON.parse((await box.flat("export t --to csvw")).stdout).tableSchema;
  assert.equal([columns[1].null, columns[2].required], [[], undefined]);
  assert.equal((await zodSchema(box, "t")).parse({ id: "1", note: "" }), { id: 1, note: "" });
});

test("a data package's JSON, Parquet and workbook resources become datasets", async () => {
  const fields = [
    { name: "id", type: "integer", constraints: { maximum: 40 } },
    { name: "name", type: "string" },
  ];
  const more = [
    { name: "address", type: "object" },
    { name: "day", type: "date" },
    { name: "paid", type: "boolean" },
  ];
  const resources = [
    { name: "parquet", path: "t.parquet", schema: { fields } },
    { name: "xlsx", path: "t.xlsx", dialect: { excel: { sheet: "Orders" } }, schema: { fields } },
    { name: "json", path: "n.json", dialect: { property: "rows" }, schema: { fields: [...fields, ...more] } },
    { name: "other", path: "map.json" },
  ];
  const rows = [
    { name: "a", id: 1, address: { zip: "L1" }, day: "2024-01-02", paid: true },
    { id: 2, day: "" },
  ];
  const box = await imported({
    "datapackage.json": JSON.stringify({ resources }),
    "n.json": JSON.stringify({ links: [{ to: "x" }], rows }),
    ...(await files(table())),
  });
  assert.equal(Object.keys(box.datasets), ["parquet", "xlsx", "json"]);
  const made = await box.flat("generate");
  assert.is(made.code, 0, made.stdout + made.stderr);
  const { findings } = await box.write(await files(table(undefined, 41))).json("check");
  assert.is(findings.filter(({ code }: { code: string }) => code === "range_violation").length, 2);
});

test.run();
