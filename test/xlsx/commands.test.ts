import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Finding } from "../../src/index.js";
import { generated } from "../support/sandbox.js";
import { written, type Grid } from "./workbooks.js";

const ORDERS: Grid = Array.from({ length: 30 }, (_, at) => [at + 1, (at % 2) + 1, at + 0.5]);

function shop(orders: Grid) {
  const table = [["id", "customer", "price"], ...orders].map((row) => [null, null, ...row]);
  return written({
    Orders: [["Orders of the week"], [], ...table],
    "Our Customers": [
      ["id", "name"],
      [1, "Ann"],
      [2, "Bo"],
    ],
  });
}

async function project() {
  const foreignKeys = [{ columns: ["customer"], references: { dataset: "customers", columns: ["id"] } }];
  const orders = { path: "shop.xlsx", primaryKey: ["id"], foreignKeys, guards: true };
  const datasets = { orders, customers: { path: "shop.xlsx", sheet: "Our Customers" } };
  const box = await generated({ "shop.xlsx": await shop(ORDERS) }, { datasets });
  box.commit();
  return box;
}

test("two sheets of one file stay apart, in the cache and in the guards", async () => {
  const box = await project();
  assert.equal([box.contract("orders").columns.length, box.contract("customers").columns.length], [3, 2]);
  for (let run = 0; run < 2; run++) assert.match((await box.flat("check")).stdout, /2 datasets match .*32 rows/);
  box.write({ "shop.xlsx": await shop(ORDERS.slice(0, 10)) });
  const { findings } = await box.json("check");
  assert.equal(
    findings.filter(({ level }: Finding) => level === "error").map(({ dataset, guard }: Finding) => [dataset, guard]),
    [["orders", "rowLoss"]],
  );
});

test("findings give the cell, and a next step that suits a sheet", async () => {
  const box = await project();
  box.write({ "shop.xlsx": await shop([[1, 9, 0.5], [2, 1, "1.5"], [3, 1, 2.5, null, "ask"], ...ORDERS.slice(3)]) });
  const { findings } = await box.json("validate shop.xlsx --dataset orders");
  const found = (wanted: string) => {
    const { locations, hint } = findings.find(({ code }: Finding) => code === wanted) as Finding;
    return `${locations![0]!.cell} ${hint}`;
  };
  assert.match(found("foreign_key_violation"), /^Orders!D4 /);
  assert.match(found("type_mismatch"), /^Orders!E5 .*stored as text/);
  assert.match(found("ragged_row"), /^Orders!C6 .*beside the table/);
  assert.match((await box.flat("check")).stdout, /too many cells[^]*beside the table[^]*stored as text/);
});

test.run();
