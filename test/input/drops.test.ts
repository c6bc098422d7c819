import { gzipSync } from "node:zlib";
import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Declarations } from "../../src/contract/declarations.js";
import type { Contract } from "../../src/contract/document.js";
import { checkRows, draft, scan, type DatasetRun } from "../../src/dataset/steps.js";
import { USUAL_SOURCE } from "../../src/input/csv/dialect.js";
import { openUsualFile } from "../../src/input/csv/fast/usual-file.js";
import { bufferInput } from "../../src/input/input.js";
import { compareDrops, dropsCase } from "../support/differential-drops.js";
import { TestPool } from "../support/differential.js";

test("folders of small files give the same results in every reader and number of jobs", async () => {
  const pool = new TestPool(2);
  try {
    for (const seed of [1, 2, 3, 4, 49, 20908030])
      assert.is(await compareDrops(dropsCase(seed), seed % 2 ? [pool] : []), undefined, `seed ${seed}`);
  } finally {
    await pool.close();
  }
  assert.ok(pool.shared > 0, "the worker did nothing");
});

test("only a drop with nothing odd in it skips detection", () => {
  const sibling = { header: ["id", "name"], width: 2, source: USUAL_SOURCE };
  const isUsual = (text: string | Buffer) =>
    openUsualFile(bufferInput(Buffer.from(text), "t.csv"), { options: {}, sibling }) !== undefined;
  for (const text of [
    'id,name\n1,"a, b"\n2,é\n',
    '\ufeff"id","name"\r\n1,a\r\n\r\n',
    "name,id\na,1",
    `id,name\n${"1,a\n".repeat(80_000)}`,
  ])
    assert.ok(isUsual(text), text);
  const odd = [
    "id;name\n1;a\n",
    "id,name\n1;a\n",
    "id,name\n1,'a'\n",
    "id,name\n1, a\n",
    'id,name\n1,"a\n2,b"\n3,c\n',
    'id,name\n1,"a\\"b"\n',
    "id,name\n1,a\n2,b\n3,Total\n",
    "id,name\n1,a\n2 rows\n",
    "id,name\n1,a\nid,name\n2,b\n",
    Buffer.from("id,name\n1,é\n", "latin1"),
  ];
  assert.equal(odd.filter(isUsual), []);
});

/** How many times the steps read the whole file, and what they find. */
async function passesOver(bytes: Buffer, declared: Partial<Declarations>, previous?: Contract) {
  const declarations = { name: "t", path: "t.csv", ...declared };
  const inputs = [bufferInput(bytes, "t.csv")];
  const run: DatasetRun = { declarations, inputs, previous, examples: 1, place: "t", findings: [] };
  let read = 0;
  const context = { progress: { expect() {}, advance: (count: number) => (read += count) } };
  await scan(run, context);
  draft(run);
  await checkRows(run, context);
  run.checker?.close();
  return { seen: [read / bytes.length, ...run.findings.map(({ code }) => code)], contract: run.draft!.contract };
}

const rows = `id,note\n${Array.from({ length: 6000 }, (_, at) => `${at},${"n".repeat(180)}\n`).join("")}`;

test("new rules are checked in one pass when the first rows, or the contract, have the right types", async () => {
  const repeated = Buffer.from(`${rows}7,again\n`);
  const { contract } = await passesOver(repeated, {});
  for (const previous of [undefined, contract])
    assert.equal((await passesOver(repeated, { primaryKey: ["id"] }, previous)).seen, [1, "duplicate_key"]);
});

test("a late value of another type takes a second pass, in which keys compare by that type", async () => {
  const { seen } = await passesOver(Buffer.from(`${rows}7e0,a number\nx,text\n`), { primaryKey: ["id"] });
  assert.equal(seen, [2]);
});

test("a gzip file that inflates in several steps loses no row", async () => {
  const stored = gzipSync(rows + rows.slice("id,note\n".length), { level: 0 });
  assert.is((await passesOver(stored, {})).contract.profile.rows_profiled, 12_000);
});

test.run();
