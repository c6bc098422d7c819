// Usage: npm run build && node --import tsx bench/log.ts
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { schemaFromProfile, toYaml } from "../src/index.js";
import { FOLDER } from "./data.js";
import { FLAT, measure } from "./measure.js";

const [COMMITS, EVERY, RUNS] = [10_000, 20, 5];
const CONTRACT = "schemas/orders.schema.yaml";
const cwd: string = join(FOLDER, "history");
const git = (args: string[], input?: string): string =>
  execFileSync("git", args, { cwd, input, encoding: "utf8", maxBuffer: 1 << 28 });
const data = (text: string): string => `data ${Buffer.byteLength(text)}\n${text}\n`;

/** Twenty columns, of which each version makes one nullable or takes that back. */
function contract(version: number): string {
  const columns = Array.from({ length: 20 }, (_, index) => {
    const nulls = Math.floor((version + index) / 20) % 2;
    return {
      index,
      name: `column_${index}`,
      rows_observed: 100 + version,
      null_count: nulls,
      type_evidence: { integer: 100 + version - nulls },
    };
  });
  return toYaml(schemaFromProfile({ profile: { report_version: 1, columns }, dataset: "orders" }));
}

rmSync(cwd, { recursive: true, force: true });
mkdirSync(cwd, { recursive: true });
git(["init", "-q", "-b", "main"]);
const stream: string[] = Array.from({ length: COMMITS }, (_, at) => {
  const [path, text] =
    at % EVERY === 0 ? [CONTRACT, contract(at / EVERY)] : [`src/${at % 10}/${at % 100}.txt`, String(at)];
  const config =
    at === 0 ? `M 644 inline flat.config.json\n${data('{"datasets":{"orders":{"path":"orders.csv"}}}')}` : "";
  return `commit refs/heads/main\ncommitter Bench <bench@example.invalid> ${1.6e9 + at * 60} +0000\n${data(`Commit ${at}`)}${config}M 644 inline ${path}\n${data(text)}`;
});
git(["fast-import", "--quiet"], stream.join(""));
git(["reset", "-q", "--hard"]);

const [ours, theirs]: [number[], number[]] = [[], []];
for (let run = 0; run < RUNS; run++) {
  const start = performance.now();
  git(["log", "-p", "--", CONTRACT]);
  theirs.push((performance.now() - start) / 1000);
  const { seconds, stdout } = measure([FLAT, "log", "orders", "--format", "json"], cwd);
  assert.equal((JSON.parse(stdout) as { entries: unknown[] }).entries.length, COMMITS / EVERY);
  ours.push(seconds);
}
const [flat, plain] = [ours, theirs].map((times) => times.sort((a, b) => a - b)[RUNS >> 1]!) as [number, number];
console.log(
  `flat log ${flat.toFixed(2)} s; git log -p ${plain.toFixed(2)} s; three times that plus a second ${(3 * plain + 1).toFixed(2)} s`,
);
