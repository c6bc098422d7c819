// Usage: npm run bench -- [KIND-MEGABYTES…] [--runs=N]
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { dataFile, DATA_KINDS } from "./data.js";
import { FLAT, measure, medians, shown } from "./measure.js";

const DUCKDB: string = fileURLToPath(new URL("duckdb.js", import.meta.url));
const args: string[] = process.argv.slice(2);
const runs: number = Number(args.find((arg) => arg.startsWith("--runs="))?.slice(7) ?? 3);
const named: string[] = args.filter((arg) => !arg.startsWith("--"));
const cases: string[] = named.length > 0 ? named : ["mixed-100", "mixed-1000", "numeric-100", "wide-100", "quoted-100"];

console.log(
  "| Data | `infer` | `check` | DuckDB, every row | Ratios | DuckDB, sampled | Ratios |\n| --- | --- | --- | --- | --- | --- | --- |",
);
for (const name of cases) {
  const [kind = "", megabytes] = name.split("-");
  assert.ok(
    Object.hasOwn(DATA_KINDS, kind) && Number(megabytes) > 0,
    `Expected one of ${Object.keys(DATA_KINDS).join(", ")} and a size, as in mixed-100.`,
  );
  const path = dataFile(name, DATA_KINDS[kind]!, { bytes: Number(megabytes) * 1e6 });
  const folder = dirname(path);
  writeFileSync(join(folder, "flat.config.json"), JSON.stringify({ datasets: { data: { path: "data.csv" } } }));
  measure([FLAT, "generate", "--reset", "--no-cache"], folder);
  const commands = [
    [FLAT, "infer", path],
    [FLAT, "check", "--no-cache"],
    [DUCKDB, "every-row", path],
    [DUCKDB, "sampled", path],
  ];
  const [infer, check, everyRow, sampled] = medians(commands, folder, runs);
  assert.match(
    infer!.stdout,
    new RegExp(`rows_profiled: ${sampled!.stdout.trim()}\n`),
    "both must count the same rows",
  );
  const ratios = (theirs: number): string =>
    [infer!, check!].map(({ seconds }) => (seconds / theirs).toFixed(2)).join(", ");
  const cells = [
    shown(infer!),
    shown(check!),
    shown(everyRow!),
    ratios(everyRow!.seconds),
    shown(sampled!),
    ratios(sampled!.seconds),
  ];
  console.log(`| ${kind}, ${megabytes} MB | ${cells.join(" | ")} |`);
}
