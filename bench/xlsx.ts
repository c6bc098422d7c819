// Usage: npm run build && node --import tsx bench/xlsx.ts [ROWS…]
// The default is 200,000 rows, and as many as a sheet can have. The workbooks are written once, which takes minutes.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { digits } from "../src/findings/words.js";
import { FOLDER, seededRandom, WORDS } from "./data.js";
import { FLAT, measure, shown, type Measurement } from "./measure.js";

const HEADER = ["id", "name", "email", "note", "qty", "price", "active", "placed_at"];
/** Whether texts repeat, or all differ. Then the shared strings grow with the rows. */
const TEXTS = ["repeated", "unique"] as const;

async function writeWorkbook(path: string, rows: number, texts: string): Promise<void> {
  const { default: ExcelJS } = await import("exceljs");
  const workbook = new ExcelJS.stream.xlsx.WorkbookWriter({
    filename: `${path}.part`,
    useSharedStrings: true,
    useStyles: true,
  });
  const sheet = workbook.addWorksheet("Orders");
  const random = seededRandom();
  const pick = (below: number): number => Math.floor(random() * below);
  const word = (): string => WORDS[pick(WORDS.length)]!;
  sheet.addRow(HEADER).commit();
  for (let id = 1; id <= rows; id++) {
    const mark = texts === "unique" ? id : pick(10);
    const words = [`${word()} ${mark}`, `${word()}${mark}@example.com`, `${word()} and ${word()}, order ${mark}`];
    const placedAt = new Date(Date.UTC(2020, 0, 1) + pick(1e8) * 1000);
    sheet.addRow([id, ...words, pick(500), pick(100_000) / 100, random() < 0.5, placedAt]).commit();
    // The writer compresses only while this loop waits.
    if (id % 1000 === 0) await setImmediate();
  }
  await workbook.commit();
  renameSync(`${path}.part`, path);
}

const args: string[] = process.argv.slice(2);
if (args[0] === "--write") {
  await writeWorkbook(args[1]!, Number(args[2]), args[3]!);
  process.exit();
}
for (const rows of args.length > 0 ? args.map(Number) : [200_000, 1_048_575]) {
  for (const texts of TEXTS) {
    const folder = join(FOLDER, `xlsx-${texts}-${rows}`);
    const path = join(folder, "data.xlsx");
    mkdirSync(folder, { recursive: true });
    // In a process of its own, since the peak memory of this one would count as that of its children.
    const write = [...process.execArgv, fileURLToPath(import.meta.url), "--write", path, String(rows), texts];
    if (!existsSync(path)) execFileSync(process.execPath, write, { stdio: "inherit" });
    const check = (options: object): Measurement => {
      writeFileSync(
        join(folder, "flat.config.json"),
        JSON.stringify({ datasets: { data: { path: "data.xlsx", ...options } } }),
      );
      measure([FLAT, "generate", "--reset", "--no-cache"], folder);
      return measure([FLAT, "check", "--no-cache"], folder);
    };
    const plain = check({});
    // This check fails unless every row was read.
    const ruled = check({ checks: [{ assert: "price >= 0 and email like '%@%'" }, { assert: `count(*) = ${rows}` }] });
    const size = `${(statSync(path).size / 1e6).toFixed(0)} MB`;
    console.log(`${digits(rows)} rows, ${texts} texts, ${size}: ${shown(plain)}; with checks: ${shown(ruled)}`);
    assert.ok(Math.max(plain.mebibytes, ruled.mebibytes) < 200, "A workbook must be read in under 200 MiB.");
  }
}
