import { test } from "uvu";
import * as assert from "uvu/assert";
import { brief, generated } from "../support/sandbox.js";

const metadata = (qty: object = { base: "integer", minExclusive: 0 }, note: object = {}) =>
  JSON.stringify({
    "@context": "http://www.w3.org/ns/csvw",
    dialect: { delimiter: ";" },
    tables: [
      {
        url: "shops.csv",
        tableSchema: {
          columns: [{ name: "code", titles: "Code", datatype: { base: "string", format: "[A-Z]+" } }],
          primaryKey: "code",
        },
      },
      {
        url: "sales.csv",
        null: ["", "-"],
        tableSchema: {
          columns: [
            { name: "shop", titles: ["Shop", "Store"], required: true },
            { name: "qty", titles: "qty", datatype: qty },
            {
              name: "price",
              titles: "price",
              datatype: { base: "decimal", format: { decimalChar: ",", groupChar: "." } },
            },
            { name: "day", titles: "day", datatype: { base: "date", format: "dd.MM.yyyy" } },
            { name: "note", titles: "note", ...note },
          ],
          foreignKeys: [{ columnReference: "shop", reference: { resource: "shops.csv", columnReference: "code" } }],
        },
      },
    ],
  });

const SALES = "Store;qty;price;day;note\nAB;2;1.200,5;01.02.2024;-\n";
const project = (overrides = []) =>
  generated(
    { "meta.json": metadata(), "shops.csv": "Code\nAB\n", "sales.csv": SALES },
    {
      defaults: { csvw: "meta.json", delimiter: "|" },
      datasets: { shops: { path: "shops.csv" }, sales: { path: "sales.csv", overrides } },
    },
  );

test("the metadata's dialect, names, types, constraints and keys become declared terms", async () => {
  const box = await project();
  assert.equal((await box.json("check")).findings, []);
  assert.equal(
    box.contract("sales").columns.map(({ name, type, formats }) => [name, type, ...(formats ?? [])].join(" ")),
    ["shop string", "qty integer plain", "price number #.##0,#", "day date dd.MM.yyyy", "note string"],
  );
  box.write({ "sales.csv": `${SALES}XY;0;1;2024-02-01;\n`, "shops.csv": "Code\nAB\nab\n" });
  assert.equal(brief(await box.json("check")), [
    "type_mismatch day @3",
    "range_violation qty @3",
    "foreign_key_violation shop @3",
    "pattern_violation code @3",
  ]);
});

test("an edit to the metadata shows in check and diff, and what a contract cannot say is reported", async () => {
  const box = await project();
  box.commit();
  box.write({ "meta.json": metadata({ base: "integer", minimum: 2 }, { separator: "|" }) });
  assert.equal(brief(await box.json("check")), ["constraint_changed qty", "csvw_unsupported note"]);
  assert.equal(brief(await box.json("diff")), ["constraint_changed qty"]);
  const { code, stderr } = await box.write({ "meta.json": "{" }).flat("check");
  assert.equal([code, /csvw: .*meta\.json/.test(stderr)], [2, true]);
});

test("the config's own override wins, field by field", async () => {
  const { columns } = (
    await project([
      { column: "qty", set: { maximum: 9 } },
      { column: "day", set: { type: "string" } },
    ])
  ).contract("sales");
  assert.equal(
    [columns[1].minimum, columns[1].maximum, columns[3].type, columns[3].formats],
    [1, 9, "string", undefined],
  );
});

test.run();
