// Reads every file under the given folders with both readers, and with 1 to 4 jobs on small ranges.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { compare, taken, TestPool } from "../test/support/differential.js";

const RANGES_A_FILE = 7;

const files: string[] = process.argv
  .slice(2)
  .flatMap((folder) => readdirSync(folder, { recursive: true, encoding: "utf8" }).map((file) => join(folder, file)))
  .filter((file) => statSync(file).isFile())
  .sort();
if (files.length === 0) {
  console.error("Usage: node --import tsx scripts/compare-readers.ts FOLDER…, with at least one file in them");
  process.exit(2);
}

const pools: TestPool[] = [1, 2, 3, 4].map((jobs) => new TestPool(jobs));
let differing = 0;
for (const file of files) {
  const bytes = readFileSync(file);
  const size = Math.ceil((bytes.length + 1) / RANGES_A_FILE);
  const sizes = { chunkBytes: Math.min(size, 4096), rangeBytes: size, bufferBytes: Math.ceil(size / 3) };
  const found = await compare({ bytes, options: {}, examples: 5, ...sizes }, pools);
  if (!found) continue;
  differing++;
  console.error(`${file}: ${found}`);
}

const idle: boolean = pools.slice(1).some((pool) => pool.shared === 0);
for (const pool of pools) await pool.close();
console.log(`${files.length} files, ${differing} differ: ${taken.inPlace} rows in place, ${taken.ranges} ranges.`);
if (idle) console.error("Some workers did nothing, so threads were not compared.");
process.exitCode = differing > 0 || idle ? 1 : 0;
