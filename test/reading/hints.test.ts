// Follows the advice that is printed. Each config line of a hint or note is tried alone, and must lead to a pass.
import { cpSync, existsSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { loadConfig } from "../../src/config/load.js";
import { asList, labelOf, type Contract } from "../../src/contract/document.js";
import type { Finding } from "../../src/index.js";
import { csvOptions } from "../../src/input/csv/config.js";
import { sandbox, type Sandbox } from "../support/sandbox.js";

type Entry = Record<string, unknown> & { overrides?: object[] };

const FIXTURES = fileURLToPath(new URL("fixtures/", import.meta.url));
const COLUMN_OPTIONS = ["type", "formats"];
const OPTIONS = [...Object.keys(csvOptions), "nullTokens", "nullEmpty", ...COLUMN_OPTIONS];
const TEXT = String.raw`"(?:[^"\\]|\\.)*"`;
const CONFIG_LINE = new RegExp(
  String.raw`\b(${OPTIONS.join("|")}): (${TEXT}|\[${TEXT}(?:, ${TEXT})*\]|\d+|true|false|null)`,
  "g",
);
const followed = new Set<string>();

/** The dataset's entry with each of the lines that a finding prints. A shared note is applied to all its columns. */
function advisedEntries(entry: Entry, finding: Finding, contract: Contract | undefined): [string, Entry][] {
  const { message, detail = "", hint = "", column } = finding;
  const named = column === undefined ? message.split(": ")[0]!.split(/, | and /) : [column];
  const columns = contract?.columns.filter((each) => named.includes(labelOf(each))) ?? [];
  return [...`${detail} ${hint}`.matchAll(CONFIG_LINE)].map(([line, option, value]) => {
    const set = { [option!]: JSON.parse(value!) };
    followed.add(option!);
    if (!COLUMN_OPTIONS.includes(option!)) return [line, { ...entry, ...set }];
    assert.ok(columns.length > 0, `${line} names no column`);
    const overrides = [...(entry.overrides ?? []), ...columns.map(({ index }) => ({ columnIndex: index, set }))];
    return [line, { ...entry, overrides }];
  });
}

const configure = (box: Sandbox, entry: Entry) =>
  box.write({ "flat.config.json": JSON.stringify({ datasets: { t: entry } }) });

async function followAdvice(box: Sandbox, entry: Entry, command: string) {
  const { findings } = await configure(box, entry).json(command);
  const contract = box.has("schemas/t.schema.yaml") ? box.contract("t") : undefined;
  for (const [line, advised] of findings.flatMap((each: Finding) => advisedEntries(entry, each, contract))) {
    const copy = sandbox();
    cpSync(box.root, copy.root, { recursive: true });
    await configure(copy, advised).flat("generate");
    const { code, stdout, stderr } = await copy.flat("check");
    assert.is(code, 0, `After ${line}:\n${stdout}${stderr}`);
  }
}

/** The case's own config, or else the path of its files with no option. */
async function entryOf(box: Sandbox): Promise<Entry> {
  const files = readdirSync(box.root, { recursive: true, encoding: "utf8" });
  const config = files.find((file) => file.startsWith("flat.config."));
  if (!config) return { path: files.some((file) => file.endsWith(".csv")) ? "**/*.csv" : "*.{tsv,txt}" };
  const { name: _name, notices: _notices, path, ...options } = (await loadConfig({ cwd: box.root })).datasets[0]!;
  box.write({ [config]: null });
  return { ...options, path: asList(path) };
}

for (const name of readdirSync(FIXTURES).filter((each) => !each.endsWith(".json"))) {
  test(name, async () => {
    const box = sandbox();
    cpSync(`${FIXTURES}${name}/first`, box.root, { recursive: true });
    const entry = await entryOf(box);
    await followAdvice(box, entry, "generate");
    if (!existsSync(`${FIXTURES}${name}/next`)) return;
    cpSync(`${FIXTURES}${name}/next`, box.root, { recursive: true });
    await followAdvice(box, entry, "check");
  });
}

const CLEAN = "id,qty,day\n1,5,2024-01-25\n2,6,2024-01-26\n3,7,2024-01-27\n";
const ROWS_THAT_ARRIVE = {
  "words for missing": "4,NA,-\n5,n/a,2024-01-28\n",
  "a word for missing beside a declared one": "4,?,2024-01-28\n5,NA,2024-01-29\n",
  "one word": "4,many,2024-01-28\n5,8,2024-01-29\n",
  "several words": "4,many,soon\n5,few,later\n",
  "leading zeros": "4,008,2024-01-28\n",
  "leading zeros and decimals": "4,008.5,2024-01-28\n",
  "leading zeros and a word for missing": "4,008,2024-01-28\n5,NA,2024-01-29\n",
  "spaces around a value": "4, 8 ,2024-01-28\n",
  "a row of totals": "Total,18,\n",
  "notes below the table": "Source: the yard\nChecked in May\n",
  "a short row": "4,8\n5,9,2024-01-28\n",
};

for (const [name, rows] of Object.entries(ROWS_THAT_ARRIVE)) {
  test(name, async () => {
    const entry = { path: "t.csv", nullTokens: ["?"] };
    await followAdvice(sandbox({ "t.csv": CLEAN + rows }), entry, "generate");
    const box = configure(sandbox({ "t.csv": CLEAN }), entry);
    await box.flat("generate");
    await followAdvice(box.write({ "t.csv": CLEAN + rows }), entry, "check");
  });
}

test("open questions", async () => {
  const box = sandbox({ "t.csv": "from;to;amount\n01/02/2024;03/04/2024;1.234\n05/06/2024;07/08/2024;2.345\n" });
  await followAdvice(box, { path: "t.csv" }, "generate");
});

test("the cases above printed each kind of line", () => {
  const kinds = ["nullTokens", "type", "formats", "encoding", "invalidBytes", "skipFooterRows", "skipRowsAfterHeader"];
  assert.equal(
    kinds.filter((option) => !followed.has(option)),
    [],
  );
});

test.run();
