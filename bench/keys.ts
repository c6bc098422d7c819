// Usage: npm run build && node --import tsx bench/keys.ts
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Config } from "../src/index.js";
import { dataFile, type Shape } from "./data.js";
import { FLAT, measure, shown, type Measurement } from "./measure.js";

type Options = Omit<Config["datasets"][string], "path">;

/** Checks `rows` rows against the contract of their first few. */
function check(name: string, kind: Shape, rows: number, options: Options, expected: number): Measurement {
  const path = dataFile(name, kind, { rows });
  const folder = dirname(path);
  const config = JSON.stringify({ datasets: { data: { path: "data.csv", ...options } } });
  const sample = dirname(dataFile(`${name}-sample`, kind, { rows: 10 }));
  writeFileSync(
    join(sample, "flat.config.json"),
    config.replace("{", `{"schemaDir":${JSON.stringify(join(folder, "schemas"))},`),
  );
  writeFileSync(join(folder, "flat.config.json"), config);
  measure([FLAT, "generate", "--reset"], sample, name.includes("failing") ? 1 : 0);
  return measure([FLAT, "check"], folder, expected);
}

const ROWS = 20_000_000;
const keys: Shape = { header: "id,n", row: (index) => `key-${index === ROWS - 1 ? 17_000_000 : index},1` };
const keyed: Measurement = check("keys", keys, ROWS, { primaryKey: ["id"] }, 1);
assert.match(keyed.stdout, /1 row repeats the primary key \(line 20000001 repeats line 17000002\)/);
console.log(`A primary key on 20 million rows, with its one duplicate found: ${shown(keyed)}`);

const rules: Options = {
  overrides: [
    { column: "qty", set: { type: "integer" } },
    { column: "price", set: { minimum: 0 } },
    { column: "status", set: { enum: ["open", "paid"] } },
  ],
};
const header = "id,qty,price,status";
const clean: Measurement = check(
  "clean",
  { header, row: (index) => `${index},${index % 50},${index % 900}.25,paid` },
  1e6,
  rules,
  0,
);
const failing: Measurement = check(
  "failing",
  { header, row: (index) => `${index},x${index % 50},-${index % 900}.25,lost` },
  1e6,
  rules,
  1,
);
console.log(`A million clean rows: ${shown(clean)}`);
console.log(
  `A million rows that each fail three rules: ${shown(failing)}, ${failing.stdout.split("\n").length - 1} lines`,
);

const nearMiss: Shape = {
  header: "id,text",
  row: (index) => `${index},${index === 10 ? `${"a".repeat(50_000)}!` : "aa"}`,
};
const pattern: Measurement = check(
  "pattern",
  nearMiss,
  11,
  { overrides: [{ column: "text", set: { pattern: "^(a+)+$" } }] },
  1,
);
assert.match(pattern.stdout, /pattern_violation/);
console.log(`^(a+)+$ on a near miss of 50,000 characters: ${shown(pattern)}`);
