// Usage: npm run bench, or node --import tsx bench/drops.ts [RUNS] [FILES…] after it
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { DATA_KINDS, FOLDER, seededRandom } from "./data.js";
import { FLAT, measure, medians, shown } from "./measure.js";

const DUCKDB: string = fileURLToPath(new URL("duckdb.js", import.meta.url));
const [runs = 3, ...named] = process.argv.slice(2).map(Number);
const DROP_BYTES = 5000;
const COLUMNS =
  "id: 'bigint', name: 'varchar', email: 'varchar', qty: 'integer', price: 'double', active: 'boolean', day: 'date', \"at\": 'timestamptz', zip: 'varchar', city: 'varchar', note: 'varchar', score: 'double'";
const CASES = [
  { name: "plain", label: "no rules", declared: {}, counted: "count(*)" },
  {
    name: "keyed",
    label: "a primary key and guards",
    declared: { primaryKey: ["id"], guards: true },
    counted: "count(distinct id)",
  },
];

/** A Git repository of mixed data in small files, unless it is there from an earlier run. */
function dropsFolder(count: number): string {
  const folder = join(FOLDER, `drops-${count}`);
  const done = join(folder, ".git", "complete");
  if (existsSync(done)) return folder;
  mkdirSync(join(folder, "data"), { recursive: true });
  const [mixed, random] = [DATA_KINDS.mixed!, seededRandom()];
  for (let [file, index] = [0, 0]; file < count; file++) {
    let text = `${mixed.header}\n`;
    while (text.length < DROP_BYTES) text += `${mixed.row(index++, random)}\n`;
    writeFileSync(join(folder, "data", `${String(file).padStart(6, "0")}.csv`), text);
  }
  const settings = ["user.name=bench", "user.email=bench@example.com", "gc.auto=0"].flatMap((each) => ["-c", each]);
  for (const args of [["init"], ["add", "data"], ["commit", "--allow-empty", "--quiet", "-m", "Add the drops"]])
    execFileSync("git", [...settings, ...args], { cwd: folder, stdio: "ignore" });
  writeFileSync(done, "");
  return folder;
}

console.log("| Drops of 5 KB | First `generate` | `check` | DuckDB | Ratio |\n| --- | --- | --- | --- | --- |");
for (const count of named.length > 0 ? named : [5000, 50_000]) {
  const folder = dropsFolder(count);
  for (const { name, label, declared, counted } of CASES) {
    const config = { schemaDir: name, datasets: { drops: { path: "data/*.csv", ...declared } } };
    writeFileSync(join(folder, `${name}.json`), JSON.stringify(config));
    const flags = ["--no-cache", "--config", `${name}.json`];
    const generate = measure([FLAT, "generate", "--reset", ...flags], folder);
    const query = `select ${counted}, count(columns(*)) from read_csv('data/*.csv', auto_detect=false, header=true, columns={${COLUMNS}})`;
    const commands = [
      [FLAT, "check", ...flags, "--format", "json"],
      [DUCKDB, "query", query],
    ];
    const [check, duckdb] = medians(commands, folder, runs);
    const { rows } = (JSON.parse(check!.stdout) as { datasets: { rows: number }[] }).datasets[0]!;
    assert.ok(duckdb!.stdout.startsWith(`${rows},`), "both must count the same rows");
    const cells = [generate, check!, duckdb!].map(shown).join(" | ");
    console.log(
      `| ${count.toLocaleString("en")}, ${label} | ${cells} | ${(check!.seconds / duckdb!.seconds).toFixed(2)} |`,
    );
  }
}
