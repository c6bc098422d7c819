// Usage: npm run bench -- mixed-100 && node --import tsx bench/slow-paths.ts
// The same data, in the forms and commands that the fastest path does not cover.
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { dataFile, DATA_KINDS } from "./data.js";
import { FLAT, measure, shown } from "./measure.js";

const path: string = dataFile("mixed-100", DATA_KINDS.mixed!, { bytes: 1e8 });
const folder: string = dirname(path);
writeFileSync(join(folder, "data.csv.gz"), gzipSync(readFileSync(path), { level: 1 }));
const config: object = { schemaDir: "keyed", datasets: { data: { path: "data.csv", primaryKey: ["id"] } } };
writeFileSync(join(folder, "keyed.json"), JSON.stringify(config));
measure([FLAT, "generate", "--config", "keyed.json", "--no-cache"], folder);

const cases: [string, string[]][] = [
  ["DuckDB, every row", [fileURLToPath(new URL("duckdb.js", import.meta.url)), "every-row", path]],
  ["`check` with a primary key", [FLAT, "check", "--config", "keyed.json", "--no-cache"]],
  ["`infer` on gzip", [FLAT, "infer", "data.csv.gz"]],
  ["`profile --format json`", [FLAT, "profile", path, "--format", "json"]],
  ["`profile` as a table, with ranges", [FLAT, "profile", path]],
  ["`infer` through csv-parse", [FLAT, "infer", path, "--escape", "\\"]],
];
for (const [name, args] of cases) console.log(`| ${name} | ${shown(measure(args, folder))} |`);
