// Usage: npm run build && node --import tsx bench/json.ts [MEGABYTES…]
// JSON Lines and a JSON array against DuckDB typing every row, and the peak memory at ten times the size.
import assert from "node:assert/strict";
import { closeSync, existsSync, mkdirSync, openSync, renameSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { FOLDER, seededRandom, WORDS } from "./data.js";
import { FLAT, measure, medians, shown } from "./measure.js";

const DUCKDB = fileURLToPath(new URL("duckdb.js", import.meta.url));

function record(index: number, random: () => number): string {
  const pick = (below: number): number => Math.floor(random() * below);
  const word = (): string => WORDS[pick(WORDS.length)]!;
  const moment = new Date(946684800000 + pick(8e8) * 1000).toISOString();
  return JSON.stringify({
    id: index + 1,
    name: `${word()} ${word()}`,
    email: `user${pick(1e6)}@example.com`,
    qty: pick(500),
    price: pick(1e5) / 100,
    active: random() < 0.5,
    day: moment.slice(0, 10),
    at: moment,
    address: { zip: String(pick(1e5)).padStart(5, "0"), city: word() },
    tags: Array.from({ length: pick(4) }, word),
    note: random() < 0.3 ? undefined : random() < 0.1 ? `the "${word()}" one` : `${word()}, ${word()}`,
    score: random() < 0.1 ? null : pick(1e4) / 1e4,
  });
}

/** Writes a seeded file, unless it is there from an earlier run. */
function writeData(path: string, bytes: number, isArray: boolean): void {
  if (existsSync(path)) return;
  const [random, file] = [seededRandom(), openSync(`${path}.part`, "w")];
  let written = writeSync(file, `${isArray ? "[" : ""}${record(0, random)}`);
  for (let index = 1; written < bytes;) {
    let text = "";
    while (text.length < 1 << 18) text += `${isArray ? "," : ""}\n${record(index++, random)}`;
    written += writeSync(file, text);
  }
  writeSync(file, isArray ? "]\n" : "\n");
  closeSync(file);
  renameSync(`${path}.part`, path);
}

const sizes: number[] = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [100, 1000];
for (const megabytes of sizes) {
  for (const name of ["data.jsonl", "data.json"]) {
    const folder = join(FOLDER, `${name.slice(5)}-${megabytes}`);
    mkdirSync(folder, { recursive: true });
    writeData(join(folder, name), megabytes * 1e6, name === "data.json");
    const configure = (options: object): void => {
      writeFileSync(
        join(folder, "flat.config.json"),
        JSON.stringify({ datasets: { data: { path: name, ...options } } }),
      );
      measure([FLAT, "generate", "--reset"], folder);
    };
    const query = `select count(columns(*)) from read_json('${name}', sample_size=-1)`;
    const runs = megabytes > 100 ? 1 : 5;
    configure({});
    const check = [FLAT, "check", "--no-cache"];
    const [inferred, checked, duckdb] = medians([[FLAT, "infer", name], check, [DUCKDB, "query", query]], folder, runs);
    assert.match(inferred!.stdout, new RegExp(`rows_profiled: ${duckdb!.stdout.split(",")[0]}\\b`));
    configure({ primaryKey: ["id"], overrides: [{ column: "price", set: { minimum: 0 } }] });
    const [withRules] = medians([check], folder, runs);
    console.log(`${megabytes} MB of ${name}: DuckDB ${shown(duckdb!)}`);
    for (const [what, run] of Object.entries({ infer: inferred!, check: checked!, "check with rules": withRules! }))
      console.log(`  ${what}: ${shown(run)}, ${(run.seconds / duckdb!.seconds).toFixed(2)}× DuckDB`);
  }
}
