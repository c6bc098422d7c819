// Usage: npm run build && node --import tsx bench/init.ts
import assert from "node:assert/strict";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { FOLDER, WORDS } from "./data.js";
import { FLAT, measure, shown, type Measurement } from "./measure.js";

const [TABLES, BYTES, RUNS] = [200, 100_000, 5];
/** Every table has more rows than this, so each reference holds. */
const REFERRED_ROWS = 1000;
const folder = join(FOLDER, "init");

function nounOf(table: number): string {
  return `${WORDS[table % 10]}${String.fromCharCode(97 + Math.floor(table / 10))}item`;
}

/** A key, two references, and a measure with a null token. */
function tableText(table: number): string {
  const [first, second] = [1, 7].map((step) => nounOf((table + step) % TABLES));
  let text = `id,${first}_id,${second}_id,name,mass,seen_on\n`;
  for (let id = 1; text.length < BYTES; id++) {
    const parents = [31, 17].map((step) => ((id * step) % REFERRED_ROWS) + 1);
    const mass = id % 50 === 0 ? "NA" : ((id * 37) % 9000) / 10;
    text += `${id},${parents.join()},${WORDS[id % 10]} ${WORDS[id % 7]},${mass},2024-0${(id % 9) + 1}-1${id % 10}\n`;
  }
  return text;
}

function init(...flags: string[]): Measurement {
  for (const written of ["flat.config.ts", "schemas"]) rmSync(join(folder, written), { recursive: true, force: true });
  return measure([FLAT, "init", ...flags], folder);
}

function median(runs: Measurement[]): Measurement {
  return runs.toSorted((a, b) => a.seconds - b.seconds)[runs.length >> 1]!;
}

rmSync(folder, { recursive: true, force: true });
mkdirSync(folder, { recursive: true });
for (let table = 0; table < TABLES; table++) writeFileSync(join(folder, `${nounOf(table)}s.csv`), tableText(table));
const rounds = Array.from({ length: RUNS }, () => [init("--bare"), init()] as const);
const config = readFileSync(join(folder, "flat.config.ts"), "utf8");
assert.equal(config.match(/\breferences: /g)?.length, 2 * TABLES);

const [bare, full] = [median(rounds.map(([first]) => first)), median(rounds.map(([, second]) => second))];
const ratio = (full.seconds / bare.seconds).toFixed(2);
console.log(`init on ${TABLES} related tables: ${shown(full)}; with --bare: ${shown(bare)} (${ratio} times)`);
