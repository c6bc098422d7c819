// A user's program, which check-bundle.js bundles and runs in a folder of sample files.
// It has no top-level `await`, which CommonJS lacks.
import assert from "node:assert/strict";
import { Blob } from "node:buffer";
import { createReadStream, readdirSync, readFileSync } from "node:fs";
import {
  DataError,
  diffContracts,
  exportContract,
  iterRows,
  parseContract,
  profileFile,
  readRows,
  schemaFromProfile,
  Table,
  toJson,
  toYaml,
  validateFile,
} from "flat-contracts";

const ORDERS = [
  { id: 1, city: "Zürich", placed: "2024-03-22" },
  { id: 2, city: "Besançon", placed: "2024-03-23" },
];

async function all(rows) {
  const list = [];
  for await (const row of rows) list.push(row);
  return list;
}

async function readsEveryFormat() {
  const files = readdirSync("orders");
  assert.ok(files.length > 0);
  for (const path of files.map((file) => `orders/${file}`)) {
    const profile = await profileFile({ input: readFileSync(path) });
    const contract = parseContract(toYaml(schemaFromProfile({ profile })));
    const values = (await all(readRows({ input: createReadStream(path), contract }))).map(({ value }) => value);
    assert.deepEqual(values, ORDERS, path);
    assert.equal((await validateFile({ path, contract })).ok, true, path);
    assert.equal((await all(iterRows({ input: new Blob([readFileSync(path)]) }))).length, 2, path);
  }
}

async function appliesRules() {
  const profile = await profileFile({ path: "orders/plain.csv" });
  const loose = schemaFromProfile({ profile });
  const strict = schemaFromProfile({ profile, overrides: [{ column: "city", set: { pattern: "Z\\pL+" } }] });
  const contract = parseContract(
    `${toYaml(strict)}checks: [{ assert: "matches(city, '.*h')" }]\n`.replace(
      /^schema_version: 1/m,
      "schema_version: 2",
    ),
  );
  assert.equal(diffContracts(loose, parseContract(toJson(strict)))[0].code, "constraint_changed");
  const rows = await all(readRows({ input: "orders/plain.csv", contract }));
  assert.deepEqual(
    rows.map(({ reasons }) => reasons?.[0].code),
    [undefined, "pattern_violation"],
  );
  await assert.rejects(all(readRows({ input: { text: "id,town\n1,Bern\n" }, contract })), DataError);
  assert.throws(() => parseContract("schema_version: [1"), /line 1/);
  assert.equal((await validateFile({ path: "orders/pla*.csv", contract: loose })).datasets[0].rows, 2);
  for (const format of process.argv.slice(2))
    assert.match((await exportContract(contract, format)).text, /placed/, format);
}

/** Outside a bundle, threads and WebAssembly would read a file of this size. */
async function readsLargeFile() {
  const contract = schemaFromProfile({ profile: await profileFile({ path: "orders/plain.csv" }) });
  const { findings, datasets } = await validateFile({ path: "large.csv", contract });
  const lastLine = datasets[0].rows + 1;
  assert.deepEqual(
    findings.map(({ code, locations }) => [code, locations[0].line]),
    [["type_mismatch", lastLine]],
  );
}

async function readsTable() {
  const columns = [
    { datatype: "integer" },
    { datatype: { base: "string", format: "\\S+" } },
    { datatype: { base: "date", format: "dd/MM/yyyy" } },
  ];
  const [row] = await new Table({ input: "orders/plain.csv", schema: { columns } }).allRows();
  assert.deepEqual(row.errors, []);
  assert.equal(row.cell("placed").inflatedValue.dayOfWeek, 5);
}

async function main() {
  for (const step of [readsEveryFormat, appliesRules, readsLargeFile, readsTable]) await step();
  console.log("done");
}

void main();
