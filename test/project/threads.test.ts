import { gzipSync } from "node:zlib";
import { test } from "uvu";
import * as assert from "uvu/assert";
import type { Pool } from "../../src/dataset/threads/pool.js";
import { fileInput } from "../../src/input/input.js";
import { caseOf } from "../support/differential-cases.js";
import { compare, findings, firstDifference, readWith, taken, TestPool } from "../support/differential.js";
import { sandbox, type Files } from "../support/sandbox.js";

const pools = [2, 3, 4].map((jobs) => new TestPool(jobs));
test.after(async () => void (await Promise.all(pools.map((pool) => pool.close()))));

async function agree(files: Files, pool: Pool) {
  const box = sandbox(files);
  const inputs = Object.keys(files).map((name) => fileInput(box.path(name), name));
  const read = (runner?: Pool) => findings(inputs, { options: {}, examples: 3 }, undefined, runner);
  assert.is(firstDifference(await readWith("scanner", () => read(pool)), await readWith("reference", read)), undefined);
}

const parts: Files = {
  "1.csv": "a,b\n1,x\n",
  "2.csv": "b,a\ny,2.5\n,3\n",
  "3.csv.gz": gzipSync("a,b\n4,z\n5\n"),
  "4.csv": "a,b\n6,2024-01-01\n",
};

test("2 to 4 jobs give the reference's stats and findings", async () => {
  for (let seed = 1000; seed < 1004; seed++) assert.is(await compare(caseOf(seed), pools), undefined, `seed ${seed}`);
  for (const pool of pools) assert.ok(pool.shared > 0, "the workers did nothing");
  assert.ok(taken.ranges > 0);
});

test("workers take whole files, broken ones too", async () => {
  for (const pool of pools) {
    const before = pool.shared;
    await agree(parts, pool);
    await agree(
      { "1.csv": parts["1.csv"]!, "open.csv": 'a,b\n1,"x\n', "empty.csv": "", "4.csv": parts["4.csv"]! },
      pool,
    );
    assert.ok(pool.shared > before);
  }
});

test("what lies past the first mebibyte still settles the encoding, or is an error", async () => {
  const top = Buffer.from(`a,b\n${`1,${"x".repeat(2000)}\n`.repeat(600)}`);
  const pool = pools[0]!;
  [pool.step, pool.bufferBytes] = [100_000, 30_000];
  for (const end of [Buffer.from("2,café\n"), Buffer.from("2,café\n", "latin1"), Buffer.from("<<<<<<< HEAD\n")])
    await agree({ "t.csv": Buffer.concat([top, end]) }, pool);
});

test("a worker that cannot start changes no result", async () => {
  const pool = new TestPool(2, "no-such-worker.mjs");
  await agree(parts, pool).finally(() => pool.close());
  assert.is(pool.shared, 0);
});

test.run();
