import { test } from "uvu";
import * as assert from "uvu/assert";
import { fromStrptime, toStrptime } from "../../src/convert/strptime.js";
import { examplesProject } from "../support/export-data.js";
import { generated } from "../support/sandbox.js";

test("spellings, null values and the dialect are given, and keys use the fields' names", async () => {
  const box = examplesProject();
  const { stdout, stderr } = await box.flat("export products --to table-schema");
  const { fields, dialect } = JSON.parse(stdout);
  const [, name, price, , stock, launched] = fields;
  assert.equal(
    [name.constraints.unique, price.decimalChar, price.groupChar, stock.trueValues, launched.format, dialect],
    [true, ",", ".", ["Y"], "%d.%m.%Y", { delimiter: ";" }],
  );
  assert.match(stderr, "takes the dialect from the resource");
  const orders = JSON.parse((await box.flat("export orders --to table-schema")).stdout);
  assert.equal(orders.missingValues, ["", "N/A"]);
  assert.equal(orders.foreignKeys[0].reference, { resource: "customers", fields: ["Customer ID"] });
});

test("a bound is a value of the field, in its spelling and with every digit", async () => {
  const overrides = [
    { column: "day", set: { minimum: "2024-01-31" } },
    { column: "n", set: { minimum: 0.5, maximum: "9007199254740993" } },
  ];
  const box = await generated({ "t.csv": "day,n\n25/12/2024,1\n" }, { datasets: { t: { path: "t.csv", overrides } } });
  const [day, n] = JSON.parse((await box.flat("export t --to table-schema")).stdout).fields;
  assert.equal(
    [day.constraints.minimum, n.constraints.minimum, n.constraints.maximum],
    ["31/01/2024", 1, "9007199254740993"],
  );
});

test("date patterns go to strptime and back", () => {
  for (const [pattern, format] of [
    ["yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX", "%Y-%m-%dT%H:%M:%S.%f%z"],
    ["EEE, dd MMMM yy 'at' hh:mm a", "%a, %d %B %y at %I:%M %p"],
  ])
    assert.equal([toStrptime(pattern), fromStrptime(format)], [format, pattern]);
  assert.is(fromStrptime("%Y-%j"), undefined);
});

test.run();
