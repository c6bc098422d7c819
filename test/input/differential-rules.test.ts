import { test } from "uvu";
import * as assert from "uvu/assert";
import { compareRules, rulesCase } from "../support/differential-rules.js";
import { taken, TestPool } from "../support/differential.js";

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
    for (const pool of pools) pool.close();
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

test.run();
