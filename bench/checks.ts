// Usage: npm run build && node --import tsx bench/checks.ts
import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { dataFile, type Shape } from "./data.js";
import { FLAT, measure, medians, shown, type Measurement } from "./measure.js";

const ROWS = 4_000_000;
const day = (number: number): string => new Date(1.6e12 + number * 86_400_000).toISOString().slice(0, 10);
const orders: Shape = {
  header: "id,qty,price,total,placed_on,shipped_on",
  row: (index) =>
    [
      index + 100,
      index % 50,
      `${index % 900}.25`,
      `${900 + (index % 7919)}.50`,
      day(index % 900),
      day((index % 900) + 2),
    ].join(),
};

/** Times `flat check` under each list of checks, in turns. */
function time(rows: number, lists: string[][], runs: number): Measurement[] {
  const folder = dirname(dataFile(`checks-${rows}`, orders, { rows }));
  const commands = lists.map((list, at) => {
    const checks = list.map((assert) => ({ assert }));
    const config = { schemaDir: `schemas-${at}`, datasets: { data: { path: "data.csv", checks } } };
    writeFileSync(join(folder, `${at}.json`), JSON.stringify(config));
    measure([FLAT, "generate", "--reset", "--config", `${at}.json`], folder);
    return [FLAT, "check", "--no-cache", "--config", `${at}.json`];
  });
  return medians(commands, folder, runs);
}

const comparisons = ["id > qty", "total > price", "shipped_on >= placed_on", "total > qty * price - 50000"];
const [plain, ...checked] = time(ROWS, [[], ...comparisons.map((text) => [text])], 5);
console.log(`No rules: ${shown(plain!)}`);
for (const [at, { seconds }] of checked.entries())
  console.log(`${comparisons[at]}: ${(((seconds - plain!.seconds) / ROWS) * 1e9).toFixed(0)} ns more a row`);

const aggregates = ["sum(total) > 0 and avg(price) > 0 and min(qty) = 0 and count(id) = count(*)"];
for (const rows of [ROWS / 8, ROWS])
  console.log(`Aggregates over ${rows} rows: ${shown(time(rows, [aggregates], 1)[0]!)}`);
