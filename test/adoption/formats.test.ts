import ExcelJS from "exceljs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { loadConfig } from "../../src/config/load.js";
import type { Finding } from "../../src/index.js";
import { parquetOf } from "../support/parquet.js";
import { generated, sandbox, type Files, type Sandbox } from "../support/sandbox.js";
import { zip } from "../support/zip.js";

const RECORDS = [1, 2, 3, 4].map((id) => ({ id, town: `Town ${id}` }));
const ORDERS = [
  ["id", "qty"],
  [1, 5],
  [2, "N/A"],
  [3, 7],
];
const TOWNS = [["id", "town"], ...RECORDS.map(Object.values)];
const FEED = {
  "stops.txt": "stop_id,stop_name\nS1,North\nS2,South\n",
  "trips.txt": "trip_id,service_id\nT1,W\nT2,W\n",
  "stop_times.txt": "trip_id,stop_id,stop_sequence\nT1,S1,1\nT1,S2,2\nT2,S2,1\n",
  "levels.txt": "level_id\nL1\n",
  "README.txt": "Made for this test.\n",
};

async function workbook(sheets: Record<string, unknown[][]>) {
  const book = new ExcelJS.Workbook();
  for (const [name, rows] of Object.entries(sheets))
    book.addWorksheet(name, { state: name === "Hidden" ? "hidden" : "visible" }).addRows(rows);
  return Buffer.from(await book.xlsx.writeBuffer());
}

async function datasetsOf(box: Sandbox) {
  return Object.fromEntries((await loadConfig({ cwd: box.root })).datasets.map((each) => [each.name, each]));
}

/** Each dataset's path, member and sheet, once the project has passed its check. */
async function placesIn(box: Sandbox) {
  const { code, stdout } = await box.flat("check --fail-on warning");
  assert.is(code, 0, stdout);
  const datasets = Object.values(await datasetsOf(box));
  return Object.fromEntries(
    datasets.map(({ name, path, member, sheet }) => [name, [path, member ?? sheet ?? []].flat().join(" ")]),
  );
}

async function initialised(files: Files) {
  const box = sandbox(files);
  const { code, stdout, stderr } = await box.flat("init");
  assert.is(code, 0, stdout + stderr);
  return box;
}

test("init takes JSON that is data, Parquet parts and sheets that hold tables", async () => {
  const part = (from: number) => parquetOf(`select range as id, 'x' as note from range(${from}, ${from + 3})`);
  const box = await initialised({
    "package.json": JSON.stringify({ name: "x", contributors: RECORDS }),
    "data/package-lock.json": JSON.stringify(RECORDS),
    "data/colours.json": JSON.stringify({ red: "#f00" }),
    "data/towns.json": JSON.stringify(RECORDS),
    "data/events.ndjson": RECORDS.map((each) => JSON.stringify(each)).join("\n"),
    "data/sales/country=DE/part-0.parquet": await part(0),
    "data/sales/country=FR/part-0.parquet": await part(3),
    "data/sales/_SUCCESS": "",
    "data/shop.xlsx": await workbook({
      Notes: [["Read this first, please."]],
      Orders: ORDERS,
      Hidden: TOWNS,
      Sheet3: TOWNS,
    }),
    "data/stock.xlsx": await workbook({ "2024-03-22": TOWNS }),
    "data/memo.xlsx": await workbook({ Notes: [["Nothing but a sentence here."]] }),
    "data/broken.xlsx": "PK\x03\x04",
  });
  assert.equal(await placesIn(box), {
    events: "data/events.ndjson",
    Orders: "data/shop.xlsx Orders",
    sales: "data/sales/**/*.parquet",
    shop_Sheet3: "data/shop.xlsx Sheet3",
    stock: "data/stock.xlsx",
    towns: "data/towns.json",
  });
  assert.equal(box.contract("Orders").columns[1]!.type, "integer");

  box.write({ "data/more.parquet": await part(0), "data/tsconfig.json": "{}", "data/a.zip": zip(FEED) });
  const { findings } = await box.json("check");
  const failing = findings.filter(({ level }: Finding) => level === "error");
  assert.equal(
    failing.map(({ locations }: Finding) => locations![0]!.file),
    ["data/a.zip", "data/more.parquet"],
  );
});

test("init takes each table of a zip that holds only tables, and joins them by their keys", async () => {
  const days = { "log/2024-01-01.csv": "at,n\n1,2\n", "log/2024-01-02.csv": "at,n\n2,2\n", "users.csv": "id\n1\n" };
  const box = await initialised({
    "gtfs.zip": zip(FEED),
    "drop.zip": zip(days),
    "one.zip": zip({ "export-17.csv": "a,b\n1,2\n" }),
    "source.zip": zip({ "main.py": "", "sample.csv": "a,b\n1,2\n" }),
  });
  assert.equal(await placesIn(box), {
    levels: "gtfs.zip levels.txt",
    log: "drop.zip log/[0-9]*.csv",
    one: "one.zip",
    stop_times: "gtfs.zip stop_times.txt",
    stops: "gtfs.zip stops.txt",
    trips: "gtfs.zip trips.txt",
    users: "drop.zip users.csv",
  });
  const { foreignKeys } = (await datasetsOf(box)).stop_times!;
  assert.equal(
    foreignKeys!.map(({ references }) => references.dataset),
    ["trips", "stops"],
  );
});

test("other formats beside a dataset are only notes, and add takes what is left of a file", async () => {
  const files = {
    "gtfs.zip": zip(FEED),
    "shop.xlsx": await workbook({ Orders: ORDERS, Towns: TOWNS }),
    "a.jsonl": "{",
  };
  const box = await generated(files, {
    datasets: { halts: { path: "gtfs.zip", member: "stops.txt" }, shop: { path: "shop.xlsx", nullTokens: ["N/A"] } },
  });
  await box.flat("add gtfs.zip shop.xlsx");
  assert.equal(Object.keys(await placesIn(box)).sort(), ["Towns", "halts", "levels", "shop", "stop_times", "trips"]);
  assert.equal((await box.json("add gtfs.zip shop.xlsx")).written, []);
});

test("suggestions follow the types that cells have", async () => {
  const rows = Array.from({ length: 30 }, (_, at) => at + 1);
  const box = await initialised({
    "customers.parquet": await parquetOf(
      `select range as customer_id, case range when 2 then 'NaN'::double else range / 2 end as score,
       case range when 3 then 'NA' else range::varchar end as code from range(1, 31)`,
    ),
    "orders.csv": `order_id,customer_id\n${rows.map((id) => `${id},${1 + (id % 9)}\n`).join("")}`,
    "visits.jsonl": rows
      .map((at) => JSON.stringify({ tags: [`t${at}`], age: at === 4 ? "" : at, n: at === 5 ? "n/a" : at }))
      .join("\n"),
  });
  await placesIn(box);
  const { customers, orders, visits } = await datasetsOf(box);
  assert.equal(
    [customers!.primaryKey, customers!.overrides, customers!.nullTokens],
    [["customer_id"], undefined, undefined],
  );
  assert.equal(orders!.foreignKeys![0]!.references, { dataset: "customers", columns: ["customer_id"] });
  assert.is(visits!.primaryKey, undefined);
  assert.equal(visits!.nullTokens, ["n/a"]);
  assert.equal(visits!.overrides, [{ column: "age", set: { nullTokens: ["n/a", ""] } }]);
  assert.is((await box.flat("suggest --write --all")).code, 0);
  await placesIn(box);
});

test.run();
