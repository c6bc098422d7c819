import { readFileSync } from "node:fs";
import { Ajv2020 } from "ajv/dist/2020.js";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { jsonSchemas } from "../../scripts/json-schemas.js";
import { generated } from "../support/sandbox.js";

const shipped = (file: string) => readFileSync(new URL(`../../json-schema/${file}`, import.meta.url), "utf8");
const validator = (file: string) => new Ajv2020({ allowUnionTypes: true }).compile(JSON.parse(shipped(file)));

test("the shipped JSON Schemas equal the zod schemas", () => {
  for (const [file, text] of Object.entries(jsonSchemas())) assert.fixture(shipped(file), text);
  assert.match(shipped("config.json"), "Whether an empty cell is null");
});

test("they accept a real config and its contract, and refuse a misspelt key", async () => {
  const dataset = { path: "t.csv", primaryKey: ["id"], overrides: [{ column: "id", set: { minimum: 1 } }] };
  const config = { $schema: "node_modules/flat-contracts/json-schema/config.json", datasets: { t: dataset } };
  const contract = (await generated({ "t.csv": "id\n1\n" }, config)).contract("t");
  assert.equal(
    [config, { datasets: { t: { ...dataset, primarykey: [] } } }].map((each) => validator("config.json")(each)),
    [true, false],
  );
  assert.equal(
    [contract, { ...contract, colums: [] }].map((each) => validator("contract.json")(each)),
    [true, false],
  );
});

test.run();
