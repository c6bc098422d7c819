// Usage: npm run bench, or node --import tsx bench/rules.ts [MEGABYTES] [RUNS] [CASE…] after it
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { DATA_KINDS, dataFile, mixedWith, WORDS, type Shape } from "./data.js";
import { FLAT, measure, medians, shown } from "./measure.js";

const DUCKDB: string = fileURLToPath(new URL("duckdb.js", import.meta.url));
const [megabytes = "1000", runs = "3", ...named] = process.argv.slice(2);
const PARENTS = 1_000_000;
const EMAIL = "[a-z0-9]+@[a-z]+\\.[a-z]+";
const OTHER_COLUMNS =
  "name: 'varchar', email: 'varchar', qty: 'integer', price: 'double', active: 'boolean', day: 'date', \"at\": 'timestamptz', zip: 'varchar', city: 'varchar', note: 'varchar', score: 'double'";

/** It starts with a mix of its row's number, so that it is unique and in no order. */
function uuid(index: number, random: () => number): string {
  const hex = (number: number): string => (number >>> 0).toString(16).padStart(8, "0");
  const digits = hex(Math.imul(index, 0x9e3779b1)) + [1, 2, 3].map(() => hex(random() * 2 ** 32)).join("");
  return digits.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

const CASES: Record<string, { label: string; shape: Shape; columns: string }> = {
  mixed: { label: "five rules", shape: DATA_KINDS.mixed!, columns: "id: 'bigint'" },
  uuid: { label: "with shuffled UUID keys", shape: mixedWith("id", uuid), columns: "id: 'uuid'" },
  reference: {
    label: "with a foreign key into a million rows",
    shape: mixedWith("id,customer", (index, random) => `${index + 1},${1 + Math.floor(random() * PARENTS)}`),
    columns: "id: 'bigint', customer: 'bigint'",
  },
};

console.log("| Rules | `check` | DuckDB | Ratio |\n| --- | --- | --- | --- |");
for (const [name, { label, shape, columns }] of Object.entries(CASES)) {
  if (named.length > 0 && !named.includes(name)) continue;
  const path = dataFile(`${name}-${megabytes}`, shape, { bytes: Number(megabytes) * 1e6 });
  const parent =
    name === "reference" &&
    dataFile("parents", { header: "id,name", row: (index) => `${index + 1},customer` }, { rows: PARENTS });
  const data = {
    path: "data.csv",
    primaryKey: ["id"],
    overrides: [
      { column: "qty", set: { minimum: 0, maximum: 500 } },
      { column: "price", set: { minimum: 0, maximum: 1000 } },
      { column: "city", set: { enum: WORDS } },
      { column: "email", set: { pattern: EMAIL } },
    ],
    foreignKeys: parent ? [{ columns: ["customer"], references: { dataset: "parents", columns: ["id"] } }] : undefined,
  };
  const datasets = { data, ...(parent && { parents: { path: parent, primaryKey: ["id"] } }) };
  const folder = dirname(path);
  writeFileSync(join(folder, "rules.json"), JSON.stringify({ schemaDir: "with-rules", datasets }));
  measure([FLAT, "generate", "--reset", "--no-cache", "--config", "rules.json"], folder);

  const table = (file: string, types: string): string =>
    `read_csv('${file}', auto_detect=false, header=true, columns={${types}})`;
  const failures = [
    "qty not between 0 and 500",
    "price not between 0 and 1000",
    `city not in (${WORDS.map((word) => `'${word}'`).join(", ")})`,
    `not regexp_full_match(email, '${EMAIL}')`,
    ...(parent ? [`customer not in (select id from ${table(parent, "id: 'bigint', name: 'varchar'")})`] : []),
  ].map((condition) => `count(*) filter (${condition})`);
  const query = `select count(distinct id), ${failures.join(", ")}, count(columns(*)) from ${table(path, `${columns}, ${OTHER_COLUMNS}`)}`;
  const commands = [
    [FLAT, "check", "--no-cache", "--config", "rules.json", "--format", "json"],
    [DUCKDB, "query", query],
  ];
  const [check, duckdb] = medians(commands, folder, Number(runs));
  const { rows } = (JSON.parse(check!.stdout) as { datasets: { rows: number }[] }).datasets[0]!;
  assert.ok(duckdb!.stdout.startsWith(`${rows}${",0".repeat(failures.length)},`), "both must find every row valid");
  console.log(`| ${label} | ${shown(check!)} | ${shown(duckdb!)} | ${(check!.seconds / duckdb!.seconds).toFixed(2)} |`);
}
