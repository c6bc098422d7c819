import { test } from "uvu";
import * as assert from "uvu/assert";
import { parse } from "yaml";
import { MARKER } from "../../src/convert/export/target.js";
import { awkwardProject, examplesProject } from "../support/export-data.js";
import type { Sandbox } from "../support/sandbox.js";
import { exported, termsProject } from "../support/typed-rows.js";

async function odcs(box: Sandbox, dataset: string) {
  const { text, losses } = await exported(box, dataset, "odcs");
  const document = parse(text, { version: "1.1", intAsBigInt: true });
  const [table] = document.schema;
  const column = (name: string) => table.properties.find((property) => property.name === name);
  return { text, losses, document, table, column };
}

test("holds types, keys, rules and the owner", async () => {
  const { text, losses, document, table, column } = await odcs(examplesProject(), "orders");
  assert.match(text, MARKER);
  assert.equal([document.team, document.servers[0].path], [{ name: "sales" }, "examples/orders/*.csv"]);
  assert.equal(column("order_id"), {
    name: "order_id",
    logicalType: "integer",
    logicalTypeOptions: { format: "i64" },
    required: true,
    unique: true,
    primaryKey: true,
    primaryKeyPosition: 1n,
  });
  assert.equal(column("status").quality[0].arguments.validValues, ["open", "paid", "refunded"]);
  assert.equal(table.relationships[1], { type: "foreignKey", from: "orders.sku", to: "products.sku" });
  assert.equal(losses, ["guards", "which cells are null", "discount: the formats #,##0.#%"]);
});

test("awkward names survive", async () => {
  const box = await awkwardProject();
  const { table, column } = await odcs(box, "awkward");
  const names = (columns) => columns.map(({ name }) => name);
  assert.equal(names(table.properties), names(box.contract("awkward").columns));
  assert.equal(column("__proto__").logicalTypeOptions, { maxLength: 2n, pattern: "^(?:[p-q]\\d?)$" });
});

test("large bounds stay exact, and strings stay strings in YAML 1.1", async () => {
  const box = await termsProject();
  const { table, column } = await odcs(box, "terms");
  assert.equal(column("big").logicalTypeOptions, { format: "i64", minimum: 1n, maximum: 9007199254740995n });
  assert.equal(column("day").logicalTypeOptions, { format: "dd/MM/yyyy", minimum: "2024-01-01" });
  assert.equal(column("answer").quality[0].arguments.validValues, ["no", "1:30"]);
  assert.equal(table.quality[0].arguments.properties, ["size", "code"]);
  assert.is((await odcs(box, "bare")).table.relationships[0].from, "bare.size");
});

test.run();
