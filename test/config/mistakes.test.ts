import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { loadConfig } from "../../src/config/load.js";
import { configSchema, datasetSchema, overrideSchema, setSchema } from "../../src/config/schema.js";
import { folder, refusal } from "./folder.js";

async function mistakesIn(config: unknown, file = "flat.config.json") {
  const text = typeof config === "string" ? config : JSON.stringify(config);
  const [heading, ...lines] = (await refusal(loadConfig({ cwd: folder({ [file]: text }) }))).message.split("\n  ");
  assert.ok(heading!.startsWith(`${file} has ${lines.length} mistake`), heading);
  return lines;
}

const pathsOf = (lines: string[]) => lines.map((line) => line.slice(0, line.indexOf(": ")));

test("mistakes of shape and of meaning come all at once", async () => {
  const orders = {
    path: "o.csv",
    nulltoken: ["NA"],
    skipRows: -1,
    primaryKey: ["id", "id"],
    uniqueKeys: [[]],
    overrides: [{ column: "a", columnIndex: 0, type: "date", set: { type: "intger" } }],
    foreignKeys: [{ columns: ["a", "b"], references: { dataset: "custmers", columns: ["id"] } }],
  };
  assert.equal(await mistakesIn({ defaults: { path: "x" }, datasets: { orders, customers: { trim: "yes" } } }), [
    "defaults.path: unknown option here: it belongs in a dataset",
    "datasets.orders.skipRows: expected 0 or more, not -1",
    'datasets.orders.overrides[0].set.type: expected one of "boolean", "integer", "number", "string", "date", "datetime", "time", not "intger". Did you mean "integer"?',
    "datasets.orders.overrides[0].type: unknown option here: it belongs inside set: { … }",
    "datasets.orders.primaryKey: expected each column once",
    "datasets.orders.uniqueKeys[0]: expected at least one entry, not an empty list",
    'datasets.orders.nulltoken: unknown option. Did you mean "nullTokens"?',
    "datasets.customers.path: missing; expected a path, a glob or a list of them",
    'datasets.customers.trim: expected true or false, not "yes"',
    "datasets.orders.overrides[0]: expected exactly one of column (the header text) and columnIndex (from 0)",
    'datasets.orders.foreignKeys[0].references.dataset: expected a dataset of this config, not "custmers". Did you mean "customers"?',
    "datasets.orders.foreignKeys[0].references.columns: expected 2 columns, as in the key, not 1",
  ]);
});

test("a set that cannot work is refused, whatever else is wrong with it", async () => {
  const overrides = [{ column: "a", set: { pattern: "(", nullable: 1 } }];
  assert.equal(pathsOf(await mistakesIn({ datasets: { a: { path: "a.csv", overrides } } })), [
    "datasets.a.overrides[0].set.nullable",
    "datasets.a.overrides[0].set.pattern",
  ]);
});

test("a reading option is blamed once, where it was written", async () => {
  const datasets = { a: { path: "a" }, b: { path: "b", delimiter: ";" } };
  const lines = await mistakesIn({ defaults: { encoding: "klingon", mode: "strict" }, datasets });
  assert.equal(pathsOf(lines), ["defaults.encoding", "datasets.b.delimiter"]);
});

test("a name that is unsafe as a file name is refused", async () => {
  for (const name of ["../up", "a\\b", "..", "", "c:x", "a\nb", "NUL", "-x", "x".repeat(201), "__proto__"]) {
    const lines = await mistakesIn(`{ "datasets": { ${JSON.stringify(name)}: { "path": "a.csv" } } }`);
    assert.is(lines.length, 1, name);
    assert.match(lines[0]!, /: expected (a|another) name/);
  }
  const literal = 'export default { datasets: { __proto__: { path: "a.csv" } } };';
  assert.equal(pathsOf(await mistakesIn(literal, "flat.config.ts")), ["datasets.__proto__"]);
});

test("names have to differ in more than case", async () => {
  assert.equal(await mistakesIn({ datasets: { orders: { path: "a" }, Orders: { path: "b" } } }), [
    'datasets.Orders: expected a name that differs from "orders" in more than letter case',
  ]);
});

test("unusual names that are safe load", async () => {
  const names = ["2024 sales", "constructor", "v1.orders", "売上"];
  const datasets = Object.fromEntries(names.map((name) => [name, { path: "a.csv" }]));
  const project = await loadConfig({ cwd: folder({ "flat.config.json": JSON.stringify({ datasets }) }) });
  assert.equal(
    project.datasets.map(({ name }) => name),
    names,
  );
});

test("an unquoted NULL in YAML, and a config that is no object, are explained", async () => {
  assert.equal(await mistakesIn("datasets:\n  a: { path: a.csv, nullTokens: [NULL] }", "flat.config.yaml"), [
    "datasets.a.nullTokens[0]: expected a string, not null. Put it in quotes.",
  ]);
  assert.equal(await mistakesIn([]), ["the config: expected an object, not an empty list"]);
});

test("the reference has a row for every option", () => {
  const reference = readFileSync(new URL("../../docs/config.md", import.meta.url), "utf8");
  const options = [configSchema, datasetSchema, overrideSchema, setSchema].flatMap(({ shape }) => Object.keys(shape));
  assert.equal(
    options.filter((option) => !reference.includes(`\n| \`${option}\``)),
    [],
  );
});

test.run();
