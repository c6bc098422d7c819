import { test } from "uvu";
import * as assert from "uvu/assert";
import { fileInput } from "../../src/input/input.js";
import { borrow, giveBack } from "../../src/rules/keys/lent-buffers.js";
import { keysCase } from "../support/differential-keys.js";
import { compareOrderNumbers } from "../support/differential-order.js";
import { compareRules, rulesCase } from "../support/differential-rules.js";
import { findings, taken, TestPool } from "../support/differential.js";
import { Sandbox } from "../support/sandbox.js";

test("rules, keys, checks and digests give the same results in every reader, range size and number of jobs", async () => {
  const pools = [new TestPool(1), new TestPool(2)];
  const [found, before] = [new Set<string>(), taken.kernel];
  try {
    for (let seed = 1; seed <= Number(process.env.RULES_RUNS ?? 7); seed++) {
      const { codes, difference } = await compareRules(rulesCase(seed), seed % 3 === 0 ? pools : pools.slice(0, 1));
      assert.is(difference, undefined, `seed ${seed}: ${difference}`);
      for (const code of codes) found.add(code);
    }
  } finally {
    for (const pool of pools) await pool.close();
  }
  const expected = [
    "range_violation",
    "enum_violation",
    "pattern_violation",
    "duplicate_key",
    "foreign_key_violation",
    "check_violation",
  ];
  assert.equal(
    expected.filter((code) => !found.has(code)),
    [],
  );
  assert.ok(taken.kernel > before + 1000, "the kernel took rows");
});

test("keys that count up, numbers of every length and long texts give the same results from bytes", async () => {
  const pool = new TestPool(1);
  const [found, before] = [new Set<string>(), taken.kernel];
  for (let seed = 1; seed <= 12; seed++) {
    const { codes, difference } = await compareRules(keysCase(seed), [pool]);
    assert.is(difference, undefined, `seed ${seed}: ${difference}`);
    for (const code of codes) found.add(code);
  }
  for (const code of ["duplicate_key", "foreign_key_violation", "range_violation", "enum_violation"])
    assert.ok(found.has(code), code);
  assert.ok(taken.kernel > before + 5000, "the kernel took rows");
});

test("numbers, dates and times in their formats get order numbers that agree with their values", () => {
  let total = 0;
  for (let seed = 1; seed <= 400; seed++) {
    const { settled, difference } = compareOrderNumbers(seed);
    assert.is(difference, undefined, `seed ${seed}: ${difference}`);
    total += settled;
  }
  assert.ok(total > 2000, `only ${total} cells were settled`);
});

test("a repeat is found among keys that pass through buffers which are used again", async () => {
  const keyOf = (row: number) => `${"k".repeat(90)}${((row === 19_000 ? 1500 : row) * 7919) % 20_011}`;
  const rows = Array.from({ length: 20_000 }, (_, row) => `${keyOf(row)},1\n`);
  const input = fileInput(new Sandbox().write({ "t.csv": `id,n\n${rows.join("")}` }).path("t.csv"), "t.csv");
  const pool = new TestPool(2);
  [pool.step, pool.bufferBytes] = [100_000, 50_000];
  const options = { hasHeader: true, primaryKey: ["id"] };
  const result = await findings([input], { options, examples: 2 }, undefined, pool).finally(() => pool.close());
  assert.equal(
    result.findings.map(({ message }) => message),
    ["id: 1 row repeats the primary key (line 19002 repeats line 1502)"],
  );
  assert.ok(pool.shared > 0, "a worker read some parts");
});

test("a buffer is lent again only once it is given back, and only so many are lent", () => {
  const lent: Uint8Array[] = [];
  for (let next; lent.length < 100 && (next = borrow(1));) lent.push(next);
  assert.ok(lent.length < 100);
  assert.is(new Set(lent.map(({ buffer }) => buffer)).size, lent.length);
  for (const each of lent) giveBack(each);
  const again = borrow(1)!;
  assert.ok(lent.some(({ buffer }) => buffer === again.buffer));
  giveBack(again);
});

test.run();
