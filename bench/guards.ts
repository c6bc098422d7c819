// Usage: npm run build && node --import tsx bench/guards.ts
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { appendFileSync, copyFileSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DATA_KINDS, dataFile, FOLDER } from "./data.js";
import { FLAT, measure, medians, shown, type Measurement } from "./measure.js";

const IDENTITY = ["-c", "user.name=bench", "-c", "user.email=bench@example.invalid"];

/** A repository with the data committed, and two configs that differ only in `guards`. */
function repository(data: string, primaryKey: string[] | undefined): string {
  const folder = join(FOLDER, "guards");
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  copyFileSync(data, join(folder, "data.csv"));
  for (const [name, guards] of Object.entries({ plain: false, guarded: true })) {
    const config = { schemaDir: name, datasets: { data: { path: "data.csv", primaryKey, guards } } };
    writeFileSync(join(folder, `${name}.json`), JSON.stringify(config));
    measure([FLAT, "generate", "--config", `${name}.json`], folder);
  }
  for (const args of [["init"], ["add", "-A"], ["commit", "-m", "Data"]])
    execFileSync("git", [...IDENTITY, ...args], { cwd: folder, stdio: "ignore" });
  return folder;
}

function compare(folder: string, runs: number, ...flags: string[]): [plain: Measurement, guarded: Measurement] {
  const commands = ["plain", "guarded"].map((name) => [FLAT, "check", "--config", `${name}.json`, ...flags]);
  const [plain, guarded] = medians(commands, folder, runs);
  assert.doesNotMatch(guarded!.stdout, /guards_unchecked/);
  return [plain!, guarded!];
}

const mixed = DATA_KINDS.mixed!;
const data: string = dataFile("mixed-100", mixed, { bytes: 100e6 });
for (const key of [["id"], undefined]) {
  const folder = repository(data, key);
  const label = `100 MB with ${key ? "a" : "no"} key`;
  const [cached, unchanged] = compare(folder, 21);
  console.log(`${label}, unchanged: guards add ${((unchanged.seconds - cached.seconds) * 1000).toFixed(0)} ms`);
  appendFileSync(join(folder, "data.csv"), `${mixed.row(5e6, () => 0.5)}\n`);
  const [plain, guarded] = compare(folder, 5, "--no-cache");
  const ratio = (guarded.seconds / plain.seconds).toFixed(2);
  console.log(`${label}, changed: ${shown(guarded)} with guards, ${shown(plain)} without (${ratio} times)`);
}
