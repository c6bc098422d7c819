// Usage: npm run build && node --import tsx bench/row-diff.ts [MEGABYTES]
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Report } from "../src/index.js";
import { DATA_KINDS, dataFile, FOLDER, type Shape } from "./data.js";
import { FLAT, measure, shown } from "./measure.js";

const MEGABYTES = Number(process.argv[2] ?? 1000);
const mixed: Shape = DATA_KINDS.mixed!;
const earlier: string = dataFile(`mixed-${MEGABYTES}`, mixed, { bytes: MEGABYTES * 1e6 });

const folder: string = join(FOLDER, "row-diff");
const git = (...args: string[]): Buffer =>
  execFileSync("git", ["-c", "user.name=Bench", "-c", "user.email=bench@example.invalid", ...args], { cwd: folder });

rmSync(folder, { recursive: true, force: true });
mkdirSync(folder);
copyFileSync(earlier, join(folder, "data.csv"));
const config = { datasets: { data: { path: "data.csv", primaryKey: ["id"] } } };
writeFileSync(join(folder, "flat.config.json"), JSON.stringify(config));
const generated = JSON.parse(measure([FLAT, "generate", "--format", "json"], folder).stdout) as Report;
const rows: number = generated.datasets[0]!.rows!;
git("init", "-q");
git("-c", "core.compression=1", "add", "-A");
git("commit", "-qm", "Add the data");

/** Gives one row in `every` another name, and one in a thousand another key. */
function diffWithEdits(every: number): string {
  const row: Shape["row"] = (index, random) => {
    const text = mixed.row(index, random);
    if (index % 1000 === 999) return `-${text}`;
    return index % every === 0 ? text.replace(",", ",new ") : text;
  };
  copyFileSync(dataFile(`mixed-${MEGABYTES}-edited-${every}`, { ...mixed, row }, { rows }), join(folder, "data.csv"));
  const measured = measure([FLAT, "diff", "--rows", "--no-cache", "--format", "json"], folder);
  const rekeyed = Math.floor(rows / 1000);
  const changed = every === 1 ? rows - rekeyed : Math.ceil(rows / every);
  assert.deepEqual((JSON.parse(measured.stdout) as Report).datasets[0]!.row_changes, {
    added: rekeyed,
    removed: rekeyed,
    changed,
    unchanged: rows - rekeyed - changed,
    columns: { name: changed },
  });
  return shown(measured);
}

console.log(`diff --rows on two files of ${MEGABYTES} MB and ${rows} rows`);
console.log(`  1 row in 100 changed: ${diffWithEdits(100)}`);
console.log(`  every row changed: ${diffWithEdits(1)}`);
rmSync(folder, { recursive: true });
