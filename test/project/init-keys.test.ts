import { test } from "uvu";
import * as assert from "uvu/assert";
import { initProject } from "../../src/commands/init/init.js";
import { brief, sandbox, type Files } from "../support/sandbox.js";

function table(header: string, rows: number, row: (at: number) => string) {
  return `${[header, ...Array.from({ length: rows }, (_, at) => row(at))].join("\n")}\n`;
}

const word = (at: number) => `${"BCDFGHJKLM"[at % 10]}a${"bcdfghjklm"[Math.floor(at / 10) % 10]}o`;
const day = (at: number) => new Date(Date.UTC(2024, 0, 1 + at)).toISOString().slice(0, 10);

async function keyOf(files: Files) {
  const { datasets } = (await initProject({ cwd: sandbox(files).root })).project;
  assert.is(datasets.length, 1);
  return datasets[0]!.primaryKey?.join();
}

const CASES: [why: string, key: string | undefined, file: string, text: string][] = [
  ["id, even in a tiny table", "id", "t.csv", "qty,id\n5,1\n6,2\n"],
  ["the table's own id, not another's", "CategoryId", "categories.csv", "ShopId,CategoryId\n7,1\n8,2\n"],
  ["a leading symbol", "Symbol", "t.csv", table("Symbol,Price", 6, (at) => `${word(at)},${at}.5`)],
  ["an ISO code before a name", "iso_a3", "t.csv", table("name,iso_a3", 40, (at) => `${word(at)}ia,${word(at)}`)],
  ["a date before a link", "date", "t.csv", table("date,url", 25, (at) => `${day(at)},https://example.org/${at}`)],
  ["a leading year", "Year", "t.csv", table("Year,Mean", 25, (at) => `${1990 + at},${at}.5`)],
  ["leading text", "city", "t.csv", table("city,people", 40, (at) => `${word(at)},${at}`)],
  ["the next candidate when one repeats", "slug", "t.csv", table("id,slug", 25, (at) => `${at % 24},${word(at)}`)],
  ["leading text in a small table", undefined, "t.csv", table("city,people", 8, (at) => `${word(at)},${at}`)],
  ["another table's id in a small table", undefined, "orders.csv", "customer_id,qty\n1,5\n2,6\n3,7\n"],
  ["a measure", undefined, "t.csv", table("people,city", 40, (at) => `${1000 + at},${word(at)}`)],
  ["an amount that is text", undefined, "t.csv", table("cost,n", 40, (at) => `$${at + 1}.50,1`)],
  ["free text by name", undefined, "t.csv", table("comment,n", 40, (at) => `${word(at)},1`)],
  ["sentences", undefined, "t.csv", table("what,n", 40, (at) => `we went all the way to ${word(at)},1`)],
  ["a zip code among people", undefined, "t.csv", table("age,zip_code", 120, (at) => `30,${10000 + at}`)],
  ["an id with a blank", undefined, "t.csv", "id,qty\n1,5\n,6\n3,7\n"],
  ["an id with a word for missing", undefined, "t.csv", "id,qty\n1,5\nN/A,6\n3,7\n"],
  [
    "one value in two formats",
    undefined,
    "t.csv",
    table("date,n", 25, (at) => `${at < 24 ? day(at) : "20/01/2024"},1`),
  ],
  ["dates that fit rival readings", undefined, "t.csv", table("date,n", 25, (at) => `01/02/${1990 + at},1`)],
  ["the first file of a series", undefined, "daily/2024-01-01.csv", "id,qty\n1,5\n2,6\n"],
];

for (const [why, key, file, text] of CASES)
  test(`${key ? "takes" : "declares no key for"} ${why}`, async () => assert.is(await keyOf({ [file]: text }), key));

test("the key of a series must be unique across its files", async () => {
  const first = { "daily/2024-01-01.csv": "id,qty\n1,5\n2,6\n" };
  assert.is(await keyOf({ ...first, "daily/2024-01-02.csv": "qty,id\n5,3\n6,4\n" }), "id");
  assert.is(await keyOf({ ...first, "daily/2024-01-02.csv": "id,qty\n1,7\n2,8\n" }), undefined);
});

test("what init declares catches a repeat and an emptied file, and --bare declares nothing", async () => {
  const files = { "t.csv": "id,qty\n1,5\n2,6\n" };
  const [box, bare] = [sandbox(files), sandbox(files)];
  assert.match((await box.flat("init")).stdout, "t (id)");
  box.commit();
  assert.equal(brief(await box.json("check")), []);
  assert.equal(brief(await box.write({ "t.csv": "id,qty\n1,5\n1,6\n" }).json("check")), ["duplicate_key id @2,3"]);
  assert.is((await box.write({ "t.csv": "id,qty\n" }).json("check")).findings[0].code, "guard_tripped");

  assert.not.match((await bare.flat("init --bare")).stdout, "guards");
  assert.not.match(bare.read("flat.config.ts"), /^ *(defaults|primaryKey)/m);
  assert.is(bare.contract("t").schema_version, 1);
});

test.run();
