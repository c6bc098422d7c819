// Holds the fast path against the reference on generated files, cells and rules: `npm run fuzz -- SECONDS [SEED]`.
import { caseOf } from "../test/support/differential-cases.js";
import { compareSeededClasses } from "../test/support/differential-cells.js";
import { denseCase } from "../test/support/differential-dense.js";
import { compareDrops, dropsCase } from "../test/support/differential-drops.js";
import { keysCase } from "../test/support/differential-keys.js";
import { lateCase } from "../test/support/differential-late.js";
import { compareOrderNumbers } from "../test/support/differential-order.js";
import { compareRules, rulesCase } from "../test/support/differential-rules.js";
import { compare, explain, taken, TestPool } from "../test/support/differential.js";

const FAMILIES_A_CASE = 3;
const RANGES_EVERY = 3;

async function differenceAt(seed: number, used: TestPool[]): Promise<string | undefined> {
  for (let family = 0; family < FAMILIES_A_CASE; family++) {
    const own = seed * FAMILIES_A_CASE + family;
    const difference = compareSeededClasses(own).difference ?? compareOrderNumbers(own).difference;
    if (difference) return difference;
  }
  if (seed % 11 < 3) return compareDrops(dropsCase(seed), used);
  if (used.length > 0 && seed % 7 < 4)
    return (await compareRules((seed % 7 < 2 ? rulesCase : keysCase)(seed), used)).difference;
  // A late case has thousands of rows, so it is the rarest.
  const large = seed % 35 === 2 ? lateCase : denseCase;
  const test = used.length > 0 && seed % 5 < 3 ? large(seed) : caseOf(seed);
  const found = await compare(test, used);
  return found && `${found}\nCut down: ${await explain(test, used)}`;
}

const [seconds = NaN, first = Date.now() % 1e8]: number[] = process.argv.slice(2).map(Number);
if (!(seconds > 0) || !Number.isSafeInteger(first) || first < 0) {
  console.error("Usage: npm run fuzz -- SECONDS [SEED]");
  process.exit(2);
}

const pools: TestPool[] = [1, 2, 3, 4].map((jobs) => new TestPool(jobs));
const deadline = Date.now() + seconds * 1000;
let seed = first;
let difference: string | undefined;
do {
  // Ranges cost the most, so only some cases have them.
  const turn = seed % (RANGES_EVERY * pools.length);
  difference = await differenceAt(seed, pools.slice(turn, turn + 1)).catch((error: Error) => error.stack);
  if (difference) console.error(`Seed ${seed} differs: ${difference}`);
  seed++;
} while (!difference && Date.now() < deadline);

const shared: number = pools.reduce((sum, pool) => sum + pool.shared, 0);
for (const pool of pools) await pool.close();
console.log(
  `${seed - first} cases from seed ${first}: ${taken.inPlace} rows in place, ${taken.kernel} in the kernel, ${taken.ranges} ranges, ${shared} tasks in workers.`,
);
process.exitCode = difference ? 1 : 0;
