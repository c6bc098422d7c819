// Usage: npm run build, then node --import tsx bench/parquet.ts [RUNS] [MEGABYTES…]
// The default sizes are 1,000 and 10,000 MB. The files are written once, by DuckDB, and kept in FLAT_BENCH_DIR.
import assert from "node:assert/strict";
import { existsSync, mkdirSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { DuckDBInstance } from "@duckdb/node-api";
import { FOLDER } from "./data.js";
import { FLAT, measure, medians, shown } from "./measure.js";

const DUCKDB: string = fileURLToPath(new URL("duckdb.js", import.meta.url));
const [runs = 3, ...sizes] = process.argv.slice(2).map(Number);
const FILE = "mixed.parquet";
const BYTES_A_ROW = 70;
const COLUMNS = `
  i as id, 'name ' || hash(i, 1) % 5000 as name, md5(i::varchar) || '@example.com' as email,
  (hash(i, 2) % 100)::int as qty, (hash(i, 3) % 100000 / 100)::decimal(10, 2) as price, hash(i, 4) % 2 = 0 as active,
  date '2000-01-01' + (hash(i, 5) % 9000)::int as day, make_timestamp((hash(i, 6) % 1700000000000000)::bigint) as seen,
  {'zip': lpad((hash(i, 7) % 100000)::varchar, 5, '0'), 'city': 'city ' || hash(i, 8) % 300} as address,
  case when hash(i, 9) % 5 = 0 then 'note ' || hash(i, 10) % 1000 end as note, hash(i, 11) / 1e19 as score`;
const CASES = [
  { name: "plain", label: "no rules", declared: {}, query: "count(*), count(columns(*))" },
  {
    name: "rules",
    label: "rules on two columns",
    declared: { checks: [{ assert: "qty >= 0 and price < 1000" }] },
    query: "count(*), count(*) filter (qty >= 0 and price < 1000)",
  },
];

/** Each file has a folder of its own, since `check` also looks at the tables beside a dataset. */
async function folderOf(megabytes: number): Promise<string> {
  const folder = join(FOLDER, `parquet-${megabytes}`);
  const path = join(folder, FILE);
  if (existsSync(path)) return folder;
  mkdirSync(folder, { recursive: true });
  const rows = Math.round((megabytes * 1e6) / BYTES_A_ROW);
  const connection = await (await DuckDBInstance.create()).connect();
  const target = `${path}.part`.replaceAll("'", "''");
  await connection.run(`copy (select ${COLUMNS} from range(${rows}) as rows(i)) to '${target}' (format parquet)`);
  renameSync(`${path}.part`, path);
  return folder;
}

console.log("| Parquet | First `generate` | `check` | DuckDB |\n| --- | --- | --- | --- |");
for (const megabytes of sizes.length > 0 ? sizes : [1000, 10_000]) {
  const folder = await folderOf(megabytes);
  const size = Math.round(statSync(join(folder, FILE)).size / 1e6).toLocaleString("en");
  for (const { name, label, declared, query } of CASES) {
    const config = { schemaDir: `parquet-${name}`, datasets: { mixed: { path: FILE, ...declared } } };
    writeFileSync(join(folder, `parquet-${name}.json`), JSON.stringify(config));
    const flags = ["--no-cache", "--config", `parquet-${name}.json`];
    const generate = measure([FLAT, "generate", "--reset", ...flags], folder);
    const commands = [
      [FLAT, "check", ...flags, "--format", "json"],
      [DUCKDB, "query", `select ${query} from '${FILE}'`],
    ];
    const [check, duckdb] = medians(commands, folder, runs);
    const { rows } = (JSON.parse(check!.stdout) as { datasets: { rows: number }[] }).datasets[0]!;
    assert.ok(duckdb!.stdout.startsWith(`${rows},`), "both must count the same rows");
    console.log(`| ${size} MB, ${label} | ${[generate, check!, duckdb!].map(shown).join(" | ")} |`);
  }
}
